#include "core/tree/write/staging.h"

#include "core/base/assert.h"
#include "core/base/instant.h"
#include "core/tree/storage/transform.h"
#include "core/tree/storage/validate.h"

#include <stdlib.h>

enum {
    MAX_RETAINED_SAMPLES = 4096,
    MAX_RUNS_WITHOUT_YIELD = 1024
};

static void release(tree_staging *staging) {
    free(staging->samples.items);
    free(staging->runs.items);
    *staging = (tree_staging){.on_run = staging->on_run, .context = staging->context};
}

void staging_destroy(tree_staging *staging) {
    release(staging);
    free(staging);
}

ftree_status staging_begin(ftree_tree *tree, const ftree_write_options *options,
                           ftree_error *error) {
    tree_staging *staging = tree->staging;
    staging->samples.count = staging->runs.count = 0;
    staging->has_default = false;
    staging->now = tree_now(tree);
    staging->restored = options && options->restored;
    if (!options || options->age == 0)
        return FTREE_OK;
    if (!(options->age > 0 && options->age <= 1e9))
        return error_set(error, FTREE_INVALID, NULL, "'age' must be from 0 to 1e9 seconds");
    staging->now = instant_before(staging->now, duration_nanoseconds(options->age));
    return FTREE_OK;
}

static ftree_time last_stamp(const ftree_tree *tree, const staged_run *run) {
    return run_samples(tree, run)[run->count - 1].stamp;
}

void staging_classify(const ftree_tree *tree, staged_run *run) {
    run->continuity =
        continuity_of(tree, link_of(tree, run->id)->motion, run_samples(tree, run)->stamp,
                      last_stamp(tree, run), tree->staging->now);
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

/* Returns the history that the samples will join. */
static tree_history *history_for(const ftree_tree *tree, const staged_run *run) {
    tree_motion *motion = link_of(tree, run->id)->motion;
    return run->continuity == STAMPS_RESUME ? &motion->jump.before->history : &motion->history;
}

static ftree_status check_clock(const ftree_tree *tree, const staged_run *run, ftree_error *error) {
    const tree_motion *motion = link_of(tree, run->id)->motion;
    ftree_time newest = motion->history.newest, now = tree->staging->default_stamp;
    if (!run->any_unstamped || !motion->stamp_given || motion->history.count == 0 ||
        run->continuity == STAMPS_RESUME || instant_separation(newest, now) <= HOUR)
        return FTREE_OK;
    const char *name = name_of(tree, run->id);
    return error_set(error, FTREE_INVALID, name,
                     "'%s' runs on another clock (its newest stamp is %s s, the wall clock reads "
                     "%s s); give a 'stamp', or clear its history first",
                     name, format_seconds(newest).text, format_seconds(now).text);
}

static ftree_status check_age(const ftree_tree *tree, const staged_run *run, ftree_error *error) {
    tree_motion *motion = link_of(tree, run->id)->motion;
    const tree_history *history = history_for(tree, run);
    ftree_time stamp = run_samples(tree, run)->stamp;
    ftree_time newest = continuity_reached(motion, run->continuity);
    if (run->continuity != STAMPS_RESTART && stamp >= motion->overruled.from &&
        motion->overruled.until > newest)
        newest = motion->overruled.until;
    if (stamp >= instant_before(newest, tree->history_length) &&
        (history->count < HISTORY_MAX_SAMPLES || stamp >= history->oldest))
        return FTREE_OK;
    health_record_late(&motion->health, stamp, 1, newest, tree->staging->now);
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
    ftree_time newest = continuity_reached(link_of(tree, run->id)->motion, run->continuity);
    ftree_time last = last_stamp(tree, run);
    return instant_before(last > newest ? last : newest, tree->history_length);
}

ftree_status staging_prepare(ftree_tree *tree, ftree_error *error) {
    tree_staging *staging = tree->staging;
    size_t growth = 0;
    for (size_t i = 0; i < staging->runs.count; i++) {
        staged_run *run = &staging->runs.items[i];
        tree_yield(tree);
        if (node_at(tree, run->id)->held)
            return FTREE_PENDING;
        ftree_status status = check_clock(tree, run, error);
        if (status != FTREE_OK || (status = check_age(tree, run, error)) != FTREE_OK)
            return status;
        run->plan = history_plan_merge(history_for(tree, run), run_samples(tree, run), run->count,
                                       horizon_after(tree, run));
        growth += run->plan.growth;
    }
    if (growth == 0)
        return FTREE_OK;
    if (tree->history_bytes + growth > tree->options.max_history_bytes)
        return error_set(error, FTREE_LIMIT, NULL,
                         "the histories would take %zu bytes; the limit is %zu; keep less history, "
                         "or raise the limit (--history and --max-history-bytes in frametreed)",
                         tree->history_bytes + growth, tree->options.max_history_bytes);
    for (size_t i = 0; i < staging->runs.count; i++) {
        staged_run *run = &staging->runs.items[i];
        tree_yield(tree);
        if (!history_reserve(history_for(tree, run), &run->plan))
            return error_no_memory(error);
        /* The second ring stays even if a later run fails. */
        tree->has_parent_changes |= run->plan.has_extras;
    }
    return FTREE_OK;
}

/* A static link holds only until the next sample. */
static void end_spans(tree_motion *motion, const staged_run *run, const history_sample *samples,
                      ftree_time horizon) {
    /* After a restart the clock may have gone back, to before those links began. */
    while (run->continuity == STAMPS_RESTART && motion->spans.count > 0 &&
           motion->spans.items[motion->spans.count - 1].from >= samples[run->count - 1].stamp)
        motion->spans.count--;
    motion_cut_spans(motion, samples, run->count);
    motion_expire_spans(motion, horizon);
}

static bool samples_equal(const tree_history *history, const history_sample *a,
                          const history_sample *b) {
    if (history_is_joint(history))
        return a->position == b->position;
    ftree_transform p = ftree_scaled(a->trs), q = ftree_scaled(b->trs);
    return a->parent == b->parent && transform_equal(&p, &q);
}

/* Records what is odd about the samples. Returns true if they change what "latest" answers. */
static bool inspect(tree_motion *motion, const history_sample *samples, uint32_t count,
                    ftree_time now) {
    const tree_history *history = &motion->history;
    const history_sample *last = &samples[count - 1];
    for (uint32_t i = 0; i < count && !motion->joint; i++)
        health_record_parent(&motion->health, samples[i].parent, now);
    if (history->count == 0 || last->stamp > history->newest)
        return true;
    if (last->stamp < history->newest) {
        health_record_late(&motion->health, last->stamp, count, history->newest, now);
        return false;
    }
    event_add(&motion->health.repeated_stamps, now);
    history_sample newest = history_get(history, history->count - 1);
    return !samples_equal(history, &newest, last);
}

/* Drops what the frame had before a restart of the daemon. */
static void restart(tree_motion *motion, staged_run *run) {
    history_reset(&motion->history);
    run->plan.expired = 0;
    motion->restored = false;
    motion->overruled = NOTHING_OVERRULED;
}

static void commit_run(ftree_tree *tree, staged_run *run, const tree_writer *writer) {
    ASSERT(run->count > 0 && !node_at(tree, run->id)->held);
    tree_motion *motion = link_of(tree, run->id)->motion;
    const history_sample *samples = run_samples(tree, run);
    ftree_time now = tree->staging->now, horizon = horizon_after(tree, run);
    bool replaces_all = run->continuity == STAMPS_RESTART || run->continuity == STAMPS_RESUME;
    /* A steady stream must report only CHANGE_SAMPLES, or it would wake every mirror. */
    bool steady = run->continuity == STAMPS_CONTINUE && !run->ends_static_link;
    bool gains_extras =
        run->plan.has_extras && (!steady || motion->history.extras_until == TIME_MIN);
    bool rerouted = run->rerouted || gains_extras || run->continuity == STAMPS_RESUME;
    unsigned change = CHANGE_SAMPLES | (rerouted ? CHANGE_ROUTE : 0);
    ftree_time reached = continuity_reached(motion, run->continuity);
    if (tree->staging->on_run)
        tree->staging->on_run(tree->staging->context, run);
    if (run->ends_static_link) {
        motion->spans.count++;
        motion->static_from = TIME_MIN;
    }
    continuity_apply(tree, motion, run->continuity, reached, samples, run->count, now);
    if (motion->spans.count > 0 || run->continuity == STAMPS_RESUME) {
        size_t spans = motion->spans.count;
        bool may_cut = !steady || samples->stamp < motion->spans.items[spans - 1].until;
        end_spans(motion, run, samples, horizon);
        change |= may_cut || motion->spans.count != spans ? CHANGE_LINK : 0;
    }
    if (run->continuity == STAMPS_RESTART)
        restart(motion, run);
    if (inspect(motion, samples, run->count, now) || run->ends_static_link)
        motion->refreshed = now;
    if (last_stamp(tree, run) >= motion->history.newest)
        motion->stamp_given = !run->newest_unstamped;
    motion->link_restored &= !run->ends_static_link;
    history_merge(&motion->history, &run->plan);
    motion_record_arrival(motion, writer, now);
    if (tree->staging->restored) {
        motion->has_arrival = false;
        motion->restored = motion->history.count == 1;
    }
    tree_notify(tree, run->id, change, replaces_all ? TIME_MIN : samples->stamp);
}

void staging_commit(ftree_tree *tree, const tree_writer *writer) {
    tree_staging *staging = tree->staging;
    /* A small call marks nothing, because during a held batch its marks would last until the end.
     */
    bool yields = staging->runs.count > MAX_RUNS_WITHOUT_YIELD;
    for (size_t i = 0; yields && i < staging->runs.count; i++)
        yield_mark(tree, staging->runs.items[i].id);
    for (size_t i = 0; i < staging->runs.count; i++) {
        if (yields)
            tree_yield(tree);
        commit_run(tree, &staging->runs.items[i], writer);
    }
    yield_end_write(tree);
    if (staging->samples.capacity > MAX_RETAINED_SAMPLES)
        release(staging);
}
