/* What the commands that change definitions share: their options, and what they say afterwards. */
#ifndef CLIENT_APPS_CLI_EDIT_H
#define CLIENT_APPS_CLI_EDIT_H

#include "client/apps/cli/cli.h"

/* For tables of options. */
#define CLI_NOTE_OPTION                                                                            \
    {                                                                                              \
        .name = "note", .type = CLI_TEXT, .values = "TEXT",                                        \
        .help = "record this reason in the log of edits"                                           \
    }
#define CLI_DRY_RUN_OPTION                                                                         \
    { .name = "dry-run", .help = "print what would change, and change nothing" }

/* --note, --dry-run, --if-revision and --json */
extern const cli_option cli_edit_options[];

/* Reads whichever of those the command has. `on_change` gets `args` as its context. */
ftree_edit_options cli_read_edit(const cli_args *args, ftree_change_fn *on_change);

/* True if --json or --dry-run asks for the change as the only output. */
bool cli_wants_change(const cli_args *args);

/* Each of the next three functions can be an `on_change`. This one prints the change. */
void cli_show_change(void *args, const ftree_change *change);
/* Prints it only if cli_wants_change. */
void cli_show_change_if_wanted(void *args, const ftree_change *change);
/* For a file's writes. Outside a dry run, it says on stderr which existing frames were overwritten,
 * and how to undo that. */
void cli_tell_overwritten(void *args, const ftree_change *change);

#endif
