/* `reparent` turns one pose into a lasting link, so it warns when that pose is doubtful. */
#include "client/apps/cli/edit.h"
#include "client/apps/cli/flags.h"
#include "client/apps/cli/forest.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"
#include "core/base/instant.h"

#include <stdlib.h>

/* Seconds between two links' newest stamps from which their latest poses may not fit together. */
#define FAR_APART 0.25

/* The links of a path whose newest stamps are the earliest and the latest, or NULL. */
typedef struct stamp_range {
    const ftree_frame_info *early, *late;
} stamp_range;

static void add_link(stamp_range *range, const ftree_frame_info *link) {
    if (link->samples == 0 || link->frame.kind == FTREE_STATIC ||
        (link->frame.kind == FTREE_DYNAMIC && link->frame.rest == FTREE_REST_STATIC))
        return;
    if (!range->early || link->newest < range->early->newest)
        range->early = link;
    if (!range->late || link->newest > range->late->newest)
        range->late = link;
}

/* A link is on the path if it is above exactly one of the two ends. */
static stamp_range find_stamp_range(const cli_forest *forest, const char *const ends[2]) {
    bool *on_path = cli_allocate(forest->count, sizeof *on_path);
    for (int end = 0; end < 2; end++)
        for (size_t at = cli_forest_find(forest, ends[end]); at != CLI_NO_FRAME;
             at = forest->frames[at].parent)
            on_path[at] = !on_path[at];
    stamp_range range = {0};
    for (size_t i = 0; i < forest->count; i++)
        if (on_path[i])
            add_link(&range, &forest->frames[i].info);
    free(on_path);
    return range;
}

static void warn_of_stamps(const cli_forest *forest, const char *const ends[2]) {
    stamp_range range = find_stamp_range(forest, ends);
    if (!range.early || !range.late)
        return;
    double apart = duration_seconds(instant_distance(range.early->newest, range.late->newest));
    char text[TEXT_NUMBER_SIZE];
    if (apart > FAR_APART)
        cli_note("warning: the pose that was kept combines samples of '%s' and '%s' that are %s "
                 "apart; --time common takes all transforms at one instant",
                 range.early->frame.name, range.late->frame.name, cli_format_duration(apart, text));
}

/* Looks at the pose before the write does, because afterwards the link is static. A refusal is left
 * for the write to report. The forest is fetched only where links can have different stamps. */
static int inspect(const cli_args *args, ftree_lookup_options lookup, ftree_flags *flags,
                   cli_forest *forest) {
    ftree_result pose;
    ftree_error error;
    lookup.matrix = true;
    if (ftree_client_lookup(args->client, args->operands[1], args->operands[0], &lookup, &pose,
                            &error) != FTREE_OK)
        return ftree_is_refusal(error.status) ? CLI_DONE : cli_report(&error);
    *flags = cli_flags_of(&pose);
    if (lookup.time.kind != FTREE_LATEST || !pose.has_stamp ||
        cli_forest_fetch(args->client, forest, &error) == FTREE_OK)
        return CLI_DONE;
    *forest = (cli_forest){0};
    return ftree_is_refusal(error.status) ? CLI_DONE : cli_report(&error);
}

static int run(const cli_args *args) {
    ftree_write_options options = cli_read_stamp(args);
    ftree_lookup_options lookup;
    if (cli_read_query(args, &lookup) != CLI_DONE)
        return CLI_USAGE;
    ftree_edit_options edit = cli_read_edit(args, cli_show_change_if_wanted);
    options.lookup = &lookup;
    options.edit = &edit;
    ftree_lookup_options resolved = lookup;
    if (options.has_stamp && lookup.time.kind == FTREE_LATEST) {
        if (cli_has(args, "time"))
            return cli_usage(args, "with --stamp, --time must be common or an instant");
        resolved.time = ftree_at(options.stamp);
    }
    ftree_flags flags = {0};
    cli_forest before = {0};
    ftree_error error;
    int code = inspect(args, resolved, &flags, &before);
    if (code == CLI_DONE && ftree_client_reparent(args->client, args->operands[0],
                                                  args->operands[1], &options, &error) != FTREE_OK)
        code = cli_report(&error);
    if (code == CLI_DONE) {
        cli_warn_of_flags(args->operands[0], flags, (ftree_flags){0});
        if (before.count > 0)
            warn_of_stamps(&before, args->operands);
    }
    cli_forest_free(&before);
    return code;
}

static const cli_option options[] = {
    {.name = "stamp",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "change the parent at this instant, and leave earlier poses as they were (default: "
             "use the latest pose, and change the parent for all time)"},
    {.name = "time",
     .type = CLI_WHEN,
     .values = "WHEN",
     .help = "keep the pose of this time instead: latest, common (the newest instant at which the "
             "whole path is known), or an instant"},
    CLI_HOLD_OPTION,
    CLI_MAX_AGE_OPTION,
    {0},
};

const cli_command cli_reparent_command = {
    .name = "reparent",
    .operands = "FRAME PARENT",
    .min_operands = 2,
    .max_operands = 2,
    .summary = "Move a frame under another, keeping its world pose",
    .description = "The command warns if the pose that it keeps has a flag, or combines samples "
                   "whose stamps are more than 0.25 s apart. For an object that a moving camera "
                   "saw some time ago, give --time common.",
    .example = "frametree reparent cup gripper\nframetree reparent box map --time common --strict",
    .options = {options, cli_strict_options, cli_edit_options},
    .run = run,
};
