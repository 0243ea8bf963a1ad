/* Prints the reference of all commands in Markdown. Each command's section is its --help. */
#include "client/apps/cli/commands.h"

static void put_section(const char *title, const cli_command *command) {
    printf("\n## %s\n\n```text\n", title);
    cli_print_help(stdout, command);
    puts("```");
}

void cli_print_markdown(void) {
    puts("# Commands\n\n"
         "This page is the output of `frametree help --markdown`, so do not edit it by hand.\n"
         "[The command line](cli.md) explains what the commands have in common.");
    put_section("frametree", NULL);
    for (const cli_command *const *command = cli_commands; *command; command++)
        put_section((*command)->name, *command);
}
