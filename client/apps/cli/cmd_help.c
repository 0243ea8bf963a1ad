#include "client/apps/cli/commands.h"

static int run(const cli_args *args) {
    const cli_command *command = args->operand_count ? cli_find_command(args->operands[0]) : NULL;
    if (args->operand_count && !command)
        return CLI_USAGE;
    if (cli_has(args, "man"))
        cli_print_man();
    else if (cli_has(args, "markdown"))
        cli_print_markdown();
    else
        cli_print_help(stdout, command);
    return CLI_DONE;
}

static const cli_option options[] = {
    {.name = "man", .help = "print the whole manual page, as roff"},
    {.name = "markdown", .help = "print the help of every command, as Markdown"},
    {0},
};

const cli_command cli_help_command = {
    .name = "help",
    .operands = "[COMMAND]",
    .max_operands = 1,
    .offline = true,
    .summary = "Show help, or print the manual page",
    .example = "frametree help lookup\nframetree help --man | man -l -",
    .options = {options},
    .run = run,
};
