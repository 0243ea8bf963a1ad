/* The program's commands, and the parser and the help that are driven by their descriptions. */
#ifndef CLIENT_APPS_CLI_COMMANDS_H
#define CLIENT_APPS_CLI_COMMANDS_H

#include "client/apps/cli/cli.h"

#include <stdio.h>

/* In the order of --help; ends with NULL. */
extern const cli_command *const cli_commands[];
/* What every command takes, before or after its name. */
extern const cli_option cli_global_options[];

/* NULL, with a usage error printed, if there is none of that name. */
const cli_command *cli_find_command(const char *name);
/* The command's own options in order; NULL past the last. */
const cli_option *cli_option_at(const cli_command *command, int index);
/* True if a slip of one letter, or stopping short, turns `known` into `typed`. */
bool cli_is_near(const char *typed, const char *known);

/* Returns CLI_DONE or CLI_USAGE. `args->command` is NULL if none was named. Either way, `args` is
 * to be released. */
int cli_parse(int argc, char **argv, cli_args *args);
void cli_release(cli_args *args);

/* Of the command, or of the program if that is NULL. */
void cli_print_help(FILE *out, const cli_command *command);
void cli_print_man(void);

/* What --help and the manual page say of the whole program. Each table ends with a NULL term. */
typedef struct cli_term {
    const char *term, *meaning;
} cli_term;
extern const char cli_about[];
extern const cli_term cli_variables[], cli_exit_codes[];

/* Makes a write to a closed pipe fail rather than end the program. */
void cli_start_output(void);
/* Returns `code`, or CLI_FAILED with a message if output was lost. */
int cli_finish_output(int code);

#endif
