/* `set` replaces a definition whole. These warnings say what was lost or made on the way. */
#ifndef CLIENT_APPS_CLI_SET_WARNINGS_H
#define CLIENT_APPS_CLI_SET_WARNINGS_H

#include "client/apps/cli/cli.h"

/* `missing_parent` is the daemon's error for the parent from before the write, or NULL. It may
 * suggest a near name. */
void cli_warn_of_set(const cli_args *args, const ftree_change *change,
                     const ftree_error *missing_parent);

#endif
