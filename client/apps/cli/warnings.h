/* Shows the daemon's warnings about a frame. */
#ifndef CLIENT_APPS_CLI_WARNINGS_H
#define CLIENT_APPS_CLI_WARNINGS_H

#include "client/apps/cli/cli.h"

bool cli_has_warning(const ftree_frame_info *info, const char *code);
/* Prints the JSON members "warnings" and, if there are any, "evidence". */
void cli_json_warnings(const ftree_frame_info *info);

/* An older daemon lists no warnings, which must not pass for good health. This prints a message and
 * returns true if the daemon is such a one. */
bool cli_report_old_daemon(ftree_client *client);

#endif
