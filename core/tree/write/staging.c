#include "core/tree/write/staging.h"

#include "core/base/assert.h"
#include "core/base/instant.h"
#include "core/tree/storage/validate.h"

#include <stdlib.h>

enum {
    MAX_RETAINED_SAMPLES = 4096
};

#define HOUR (3600 * SECOND)

static void release(tree_staging *staging) {
    free(staging->samples.items);
    free(staging->runs.items);
    *staging = (tree_staging){0};
}

void staging_destroy(tree_staging *staging) {
    release(staging);
    free(staging);
}

void staging_begin(tree_staging *staging) {
    staging->samples.count = staging->runs.count = 0;
    staging->has_default = false;
}

ftree_status staging_default_stamp(ftree_tree *tree, const ftree_write_options *options,
                                   ftree_time *stamp, ftree_error *error) {
    if (options && options->has_stamp) {
        *stamp = options->stamp;
        return FTREE_OK;
    }
    tree_staging *staging = tree->staging;
    if (validate_write_options(options, error) != FTREE_OK)
        return FTREE_INVALID;
    if (!tree->options.wall_clock)
        return error_set(error, FTREE_INVALID, NULL,
                         "this tree has no wall clock, so each sample needs a 'stamp'");
    if (!staging->has_default)
        staging->default_stamp = tree->options.wall_clock(tree->options.clock_context);
    staging->has_default = true;
    *stamp = staging->default_stamp;
    return FTREE_OK;
}

/* Returns the instant from which the history's length is counted back. A restored sample does not
 * count. */
static ftree_time reference_instant(const tree_motion *motion) {
    ftree_time newest = motion->restored ? TIME_MIN : motion->history.newest;
    return newest > motion->static_from ? newest : motion->static_from;
}

static ftree_status check_clock(const ftree_tree *tree, const staged_run *run, ftree_error *error) {
    const tree_motion *motion = link_of(tree, run->id)->motion;
    ftree_time newest = motion->history.newest, now = tree->staging->default_stamp;
    if (!run->any_unstamped || !motion->stamp_given || motion->history.count == 0 ||
        (newest < now ? instant_distance(newest, now) : instant_distance(now, newest)) <= HOUR)
        return FTREE_OK;
    const char *name = name_of(tree, run->id);
    return error_set(error, FTREE_INVALID, name,
                     "'%s' runs on another clock (its newest stamp is %s s, the wall clock reads "
                     "%s s); give a 'stamp', or clear its history first",
                     name, format_seconds(newest).text, format_seconds(now).text);
}

static ftree_status check_age(const ftree_tree *tree, const staged_run *run, ftree_error *error) {
    const tree_motion *motion = link_of(tree, run->id)->motion;
    const tree_history *history = &motion->history;
    ftree_time stamp = tree->staging->samples.items[run->first].stamp;
    ftree_time newest = reference_instant(motion);
    if (stamp >= instant_before(newest, tree->history_length) &&
        (history->count < HISTORY_MAX_SAMPLES || stamp >= history->oldest))
        return FTREE_OK;
    const char *name = name_of(tree, run->id);
    error_format(error, FTREE_TOO_OLD, name,
                 "a sample at %s s is too old for '%s', whose history has reached %s s and keeps "
                 "%g s; if the clock was reset, clear the history first",
                 format_seconds(stamp).text, name, format_seconds(newest).text,
                 tree->options.history);
    if (error) {
        error->time = stamp;
        error->oldest = history->count ? history->oldest : newest;
        error->newest = newest;
    }
    return FTREE_TOO_OLD;
}

static ftree_time horizon_after(const ftree_tree *tree, const staged_run *run) {
    ftree_time newest = reference_instant(link_of(tree, run->id)->motion);
    ftree_time last = tree->staging->samples.items[run->first + run->count - 1].stamp;
    return instant_before(last > newest ? last : newest, tree->history_length);
}

ftree_status staging_prepare(ftree_tree *tree, ftree_error *error) {
    tree_staging *staging = tree->staging;
    size_t growth = 0;
    for (size_t i = 0; i < staging->runs.count; i++) {
        staged_run *run = &staging->runs.items[i];
        if (node_at(tree, run->id)->held)
            return FTREE_PENDING;
        ftree_status status = check_clock(tree, run, error);
        if (status != FTREE_OK || (status = check_age(tree, run, error)) != FTREE_OK)
            return status;
        const tree_motion *motion = link_of(tree, run->id)->motion;
        run->plan = history_plan_merge(&motion->history, &staging->samples.items[run->first],
                                       run->count, horizon_after(tree, run));
        growth += run->plan.growth;
    }
    if (growth == 0)
        return FTREE_OK;
    if (tree->history_bytes + growth > tree->options.max_history_bytes)
        return error_set(error, FTREE_LIMIT, NULL,
                         "the histories would take %zu bytes; the limit is %zu",
                         tree->history_bytes + growth, tree->options.max_history_bytes);
    for (size_t i = 0; i < staging->runs.count; i++) {
        staged_run *run = &staging->runs.items[i];
        if (!history_reserve(&link_of(tree, run->id)->motion->history, &run->plan))
            return error_no_memory(error);
        /* The second ring stays even if a later run fails. */
        tree->has_parent_changes |= run->plan.has_extras;
    }
    return FTREE_OK;
}

/* A static link holds only until the next sample. */
static void end_spans(tree_motion *motion, const staged_run *run, const history_sample *samples,
                      ftree_time horizon) {
    if (run->ends_static_link) {
        motion->spans.count++;
        motion->static_from = TIME_MIN;
    }
    /* After a restart the clock may have gone back, to before those links began. */
    while (motion->restored && motion->spans.count > 0 &&
           motion->spans.items[motion->spans.count - 1].from >= samples[run->count - 1].stamp)
        motion->spans.count--;
    for (uint32_t i = 0; i < run->count; i++) {
        tree_span *span = motion_span_at(motion, samples[i].stamp);
        if (span)
            span->until = samples[i].stamp;
    }
    motion_expire_spans(motion, horizon);
}

static void commit_run(ftree_tree *tree, staged_run *run, const tree_writer *writer,
                       ftree_time now) {
    ASSERT(run->count > 0 && !node_at(tree, run->id)->held);
    tree_motion *motion = link_of(tree, run->id)->motion;
    const history_sample *samples = &tree->staging->samples.items[run->first];
    unsigned change = CHANGE_SAMPLES | (run->rerouted || run->plan.has_extras ? CHANGE_ROUTE : 0);
    ftree_time from = samples->stamp;
    if (motion->spans.count > 0 || run->ends_static_link) {
        end_spans(motion, run, samples, horizon_after(tree, run));
        change |= CHANGE_LINK;
    }
    if (motion->restored) {
        history_reset(&motion->history);
        run->plan.expired = 0;
        motion->restored = false;
        from = TIME_MIN;
    }
    if (samples[run->count - 1].stamp >= motion->history.newest)
        motion->stamp_given = !run->newest_unstamped;
    history_merge(&motion->history, &run->plan);
    motion_record_arrival(motion, writer, now);
    tree_notify(tree, run->id, change, from);
}

void staging_commit(ftree_tree *tree, const tree_writer *writer) {
    tree_staging *staging = tree->staging;
    ftree_time now = tree_now(tree);
    for (size_t i = 0; i < staging->runs.count; i++)
        commit_run(tree, &staging->runs.items[i], writer, now);
    if (staging->samples.capacity > MAX_RETAINED_SAMPLES)
        release(staging);
}
