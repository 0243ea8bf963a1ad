/* Prints --help, for the program and for each command. */
#include "client/apps/cli/commands.h"

#include <string.h>

enum {
    WIDTH = 80,
    COMMAND_COLUMN = 17,
    OPTION_COLUMN = 28
};

const char cli_about[] =
    "Reads and writes the tree of coordinate frames that frametreed holds.\n"
    "Lengths are in metres, angles are in radians, and quaternions are x y z w. A time is decimal "
    "seconds, \"90s ago\" or ISO 8601. A frame's transform is its pose in its parent, and a lookup "
    "is the pose of SOURCE in TARGET.";

const cli_term cli_variables[] = {
    {"FRAMETREE_SERVER", "the daemon's address, if --server is not given"},
    {"FRAMETREE_TOKEN", "the access token, if --token-file is not given"},
    {"FRAMETREE_TOKEN_FILE", "a file that holds the token, if neither of those is given"},
    {"FRAMETREE_TLS_CA", "the certificates to trust, if --tls-ca is not given"},
    {0},
};

const cli_term cli_exit_codes[] = {
    {"0", "done"},
    {"1", "refused by the daemon, a bad file, output that could not be written, or a "
          "warning from check"},
    {"2", "a mistake in the command line"},
    {"3", "the daemon was not reached or did not answer"},
    {0},
};

/* Wraps the text to WIDTH. The cursor is at `column`, and each line starts at `indent`. */
static void put_wrapped(FILE *out, const char *text, int column, int indent) {
    if (column > 0 && column + 2 > indent) {
        fputc('\n', out);
        column = 0;
    }
    while (*text) {
        int length = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + length > WIDTH) {
            fputc('\n', out);
            column = 0;
        }
        column += fprintf(out, "%*s%.*s", column <= indent ? indent - column : 1, "", length, text);
        text += length;
        if (*text == '\n') {
            fputs("\n\n", out);
            column = 0;
        }
        text += strspn(text, " \n");
    }
    fputc('\n', out);
}

static void put_option(FILE *out, const cli_option *option) {
    int column = option->letter ? fprintf(out, "  -%c, ", option->letter) : fprintf(out, "  ");
    column += fprintf(out, "--%s", option->name);
    if (option->values)
        column += fprintf(out, " %s", option->values);
    put_wrapped(out, option->help, column, OPTION_COLUMN);
}

static void put_terms(FILE *out, const char *title, const cli_term *terms, int indent) {
    fprintf(out, "\n%s:\n", title);
    for (; terms->term; terms++)
        put_wrapped(out, terms->meaning, fprintf(out, "  %s", terms->term), indent);
}

static void put_program(FILE *out) {
    fputs("Usage: frametree [-s ADDRESS] COMMAND [ARGUMENTS]\n\n", out);
    put_wrapped(out, cli_about, 0, 0);
    fputs("\nCommands:\n", out);
    for (const cli_command *const *command = cli_commands; *command; command++)
        put_wrapped(out, (*command)->summary, fprintf(out, "  %s", (*command)->name),
                    COMMAND_COLUMN);
    fputs("\nOptions for every command:\n", out);
    for (const cli_option *option = cli_global_options; option->name; option++)
        put_option(out, option);
    put_terms(out, "Environment", cli_variables, OPTION_COLUMN);
    put_terms(out, "Exit codes", cli_exit_codes, 5);
    fputs("\n'frametree COMMAND --help' shows a command's options and examples.\n", out);
}

static void put_command(FILE *out, const cli_command *command) {
    const cli_option *option = cli_option_at(command, 0);
    fprintf(out, "Usage: frametree %s", command->name);
    if (command->max_operands)
        fprintf(out, " %s", command->operands);
    fprintf(out, "%s\n\n%s.\n", option ? " [OPTIONS]" : "", command->summary);
    if (command->description) {
        fputc('\n', out);
        put_wrapped(out, command->description, 0, 0);
    }
    if (option)
        fputs("\nOptions:\n", out);
    for (int i = 0; (option = cli_option_at(command, i)); i++)
        put_option(out, option);
    fputs(strchr(command->example, '\n') ? "\nExamples:\n  " : "\nExample:\n  ", out);
    for (const char *c = command->example; *c; c++)
        fprintf(out, *c == '\n' ? "%c  " : "%c", *c);
    fputc('\n', out);
}

void cli_print_help(FILE *out, const cli_command *command) {
    if (command)
        put_command(out, command);
    else
        put_program(out);
}
