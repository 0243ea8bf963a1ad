/* The program's commands, and the parser and the help that are driven by their descriptions. */
#ifndef CLIENT_APPS_CLI_COMMANDS_H
#define CLIENT_APPS_CLI_COMMANDS_H

#include "client/apps/cli/cli.h"

#include <stdio.h>

/* The commands in the order that --help shows. The list ends with NULL. */
extern const cli_command *const cli_commands[];
/* The options that every command takes, before or after its name. */
extern const cli_option cli_global_options[];

/* Prints a usage error and returns NULL if no command has that name. */
const cli_command *cli_find_command(const char *name);
/* Returns true if `typed` is `known` with one typing error, or if one starts with the other. */
bool cli_is_typo(const char *typed, const char *known);

/* Returns CLI_DONE or CLI_USAGE. `args->command` is NULL if none was named. Call cli_release in
 * both cases. */
int cli_parse(int argc, char **argv, cli_args *args);
void cli_release(cli_args *args);

/* Prints the command's help, or the program's if `command` is NULL. */
void cli_print_help(FILE *out, const cli_command *command);
void cli_print_man(void);
void cli_print_markdown(void);

/* What --help and the manual page say about the whole program. Each table ends with a NULL term. */
typedef struct cli_term {
    const char *term, *meaning;
} cli_term;
extern const char cli_about[];
extern const cli_term cli_variables[], cli_exit_codes[];

#endif
