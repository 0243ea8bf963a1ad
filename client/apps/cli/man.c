/* Prints the manual page in roff. */
#include "client/apps/cli/commands.h"

/* Escapes the text for roff, and prints `line_break` in place of each "\n". */
static void put_roff(const char *text, const char *line_break) {
    for (bool line_start = true; *text; line_start = *text++ == '\n') {
        if (line_start && *text == '.')
            fputs("\\&", stdout);
        if (*text == '\n')
            fputs(line_break, stdout);
        else if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '\'')
            fputs("\\(aq", stdout);
        else
            putchar(*text);
    }
}

static void put_paragraphs(const char *text) {
    put_roff(text, "\n.PP\n");
    putchar('\n');
}

static void put_option(const cli_option *option) {
    fputs(".TP\n\\fB", stdout);
    if (option->letter)
        printf("\\-%c\\fR, \\fB", option->letter);
    fputs("\\-\\-", stdout);
    put_roff(option->name, "");
    if (option->values) {
        fputs(" \\fI", stdout);
        put_roff(option->values, "");
    }
    puts("\\fR");
    put_paragraphs(option->help);
}

static void put_command(const cli_command *command) {
    fputs(".SS frametree ", stdout);
    put_roff(command->name, "");
    if (command->max_operands) {
        putchar(' ');
        put_roff(command->operands, "");
    }
    putchar('\n');
    put_roff(command->summary, "");
    puts(".");
    if (command->description)
        put_paragraphs(command->description);
    const cli_option *option;
    for (int i = 0; (option = cli_option_at(command, i)); i++)
        put_option(option);
    puts(".PP\n.EX");
    put_roff(command->example, "\n");
    puts("\n.EE");
}

static void put_terms(const char *title, const cli_term *terms) {
    printf(".SH %s\n", title);
    for (; terms->term; terms++) {
        printf(".TP\n.B %s\n", terms->term);
        put_paragraphs(terms->meaning);
    }
}

void cli_print_man(void) {
    puts(".TH FRAMETREE 1 \"\" \"frametree " FRAMETREE_VERSION "\" \"User Commands\"\n"
         ".SH NAME\nframetree \\- read and write a tree of coordinate frames\n"
         ".SH SYNOPSIS\n.B frametree\n[\\fB\\-s\\fR \\fIADDRESS\\fR] \\fICOMMAND\\fR "
         "[\\fIARGUMENTS\\fR]\n"
         ".SH DESCRIPTION");
    put_paragraphs(cli_about);
    puts(".SH OPTIONS");
    for (const cli_option *option = cli_global_options; option->name; option++)
        put_option(option);
    puts(".SH COMMANDS");
    for (const cli_command *const *command = cli_commands; *command; command++)
        put_command(*command);
    put_terms("ENVIRONMENT", cli_variables);
    put_terms("EXIT STATUS", cli_exit_codes);
    puts(".SH SEE ALSO\n.BR frametreed (1),\n.BR frametree\\-ros2 (1),\n"
         ".BR frametree\\-fleet (1),\nand cli.md in share/doc/frametree/reference.");
}
