/* Shows the flags of an answer. */
#ifndef CLIENT_APPS_CLI_FLAGS_H
#define CLIENT_APPS_CLI_FLAGS_H

#include <frametree/types.h>

ftree_flags cli_flags_of(const ftree_result *result);
bool cli_is_flagged(ftree_flags flags);

/* Prints a line of a report for each flag, with its meaning. */
void cli_put_flag_rows(ftree_flags flags);
/* Prints text such as "  (at rest)" for each flag, without ending the line. */
void cli_put_flag_marks(ftree_flags flags);
/* Prints a member of the open JSON object for each flag. */
void cli_json_flags(ftree_flags flags);
/* Prints a warning on stderr for each flag that is not among `known`. */
void cli_warn_of_flags(const char *frame, ftree_flags flags, ftree_flags known);

#endif
