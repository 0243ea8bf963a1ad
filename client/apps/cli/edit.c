#include "client/apps/cli/edit.h"

#include "client/apps/cli/change.h"

#include <inttypes.h>
#include <stdlib.h>

const cli_option cli_edit_options[] = {
    CLI_NOTE_OPTION,
    CLI_DRY_RUN_OPTION,
    {.name = "if-revision",
     .type = CLI_REVISION,
     .values = "REVISION",
     .help = "refuse if any affected frame has changed since this revision"},
    {.name = "json", .help = "print the change as JSON"},
    {0},
};

ftree_edit_options cli_read_edit(const cli_args *args, ftree_change_fn *on_change) {
    return (ftree_edit_options){.note = cli_text(args, "note", NULL),
                                .dry_run = cli_has(args, "dry-run"),
                                .has_if_revision = cli_has(args, "if-revision"),
                                .if_revision = cli_revision(args, "if-revision"),
                                .on_change = on_change,
                                .context = (void *)args};
}

bool cli_wants_change(const cli_args *args) {
    return cli_has(args, "json") || cli_has(args, "dry-run");
}

void cli_show_change(void *args, const ftree_change *change) {
    if (cli_has(args, "json"))
        cli_json_change(change);
    else
        cli_put_change(change, cli_has(args, "dry-run") ? SIZE_MAX : CLI_FRAMES_LISTED);
}

void cli_show_change_if_wanted(void *args, const ftree_change *change) {
    if (cli_wants_change(args))
        cli_show_change(args, change);
}

void cli_tell_overwritten(void *args, const ftree_change *change) {
    if (cli_has(args, "dry-run")) {
        cli_show_change(args, change);
        return;
    }
    size_t count = 0;
    for (size_t i = 0; i < change->count; i++) {
        const ftree_frame_change *frame = &change->frames[i];
        if (!frame->before || (frame->before->kind == FTREE_ROOT && frame->after) ||
            ++count > CLI_FRAMES_LISTED)
            continue;
        char *description = cli_describe_change(frame);
        cli_note("%s: %s", frame->name, description);
        free(description);
    }
    if (count > CLI_FRAMES_LISTED)
        cli_note("and %zu more; frametree log --full lists them", count - CLI_FRAMES_LISTED);
    if (count > 0)
        cli_note("revision %" PRIu64 " changed %zu existing frame%s; to go back: frametree undo "
                 "%" PRIu64,
                 change->revision, count, count == 1 ? "" : "s", change->revision);
    if (change->omitted)
        cli_note("revision %" PRIu64 " wrote %zu frames, too many to list or to undo",
                 change->revision, change->omitted);
}
