/* The log of changes, and going back in it: log and undo. */
#include "client/apps/cli/change.h"
#include "client/apps/cli/edit.h"
#include "client/apps/cli/print.h"

#include <string.h>

typedef struct listing {
    const cli_args *args;
    size_t count;
} listing;

static void put_entry(void *context, const ftree_change *change) {
    listing *log = context;
    log->count++;
    if (cli_has(log->args, "json"))
        cli_json_change(change);
    else
        cli_put_change(change, cli_has(log->args, "full") ? SIZE_MAX : CLI_FRAMES_LISTED);
}

static int show_log(const cli_args *args) {
    const char *frame = args->operands[0];
    size_t limit = (size_t)fmin(cli_number(args, "limit", 0), UINT32_MAX);
    listing log = {.args = args};
    ftree_error error;
    if (ftree_client_log(args->client, frame, limit, put_entry, &log, &error) != FTREE_OK)
        return cli_report(&error);
    if (log.count == 0 && frame)
        cli_note("the log has no change of '%s'", frame);
    else if (log.count == 0)
        cli_note("the log is empty");
    return CLI_DONE;
}

static const cli_option log_options[] = {
    {.name = "limit",
     .letter = 'n',
     .type = CLI_COUNT,
     .values = "N",
     .help = "show only the newest N changes"},
    {.name = "full", .help = "list every frame of a change, not only the first 50"},
    {.name = "json", .help = "print each change as a line of JSON, with its definitions"},
    {0},
};

const cli_command cli_log_command = {
    .name = "log",
    .operands = "[FRAME]",
    .max_operands = 1,
    .summary = "Show who changed which frames, when, and by how much",
    .description = "The newest change comes first. FRAME may be one that has been removed.",
    .example = "frametree log camera\nframetree log -n 1 --json",
    .options = {log_options},
    .run = show_log,
};

static int undo(const cli_args *args) {
    const char *typed = args->operands[0];
    int64_t revision = 0;
    if (typed && (!text_parse_integer(typed, strlen(typed), &revision) || revision < 1))
        return cli_usage(args, "'%s' is not a revision; frametree log lists them", typed);
    ftree_edit_options edit = cli_read_edit(args, cli_show_change);
    ftree_error error;
    if (ftree_client_undo(args->client, (uint64_t)revision, &edit, &error) != FTREE_OK)
        return cli_report(&error);
    return CLI_DONE;
}

const cli_command cli_undo_command = {
    .name = "undo",
    .operands = "[REVISION]",
    .max_operands = 1,
    .summary = "Restore the frames that a change moved, created or removed",
    .description = "REVISION defaults to the newest change of a definition. The undo is a new "
                   "change, so a second undo undoes the first. Later changes to other frames are "
                   "kept. If the same frames have changed since, the undo is refused.",
    .example = "frametree undo\nframetree undo 41 --dry-run",
    .options = {cli_edit_options},
    .run = undo,
};
