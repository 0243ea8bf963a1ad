/* `publish`: samples of dynamic frames, which may also make frames and change their parents. */
#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/read/link.h"
#include "core/tree/storage/transform.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/guard.h"
#include "core/tree/write/publish_fast.h"
#include "core/tree/write/publish_rules.h"
#include "core/tree/write/staging.h"
#include "core/tree/write/transaction.h"

#include <stdlib.h>

static ftree_status check_kind(const ftree_tree *tree, node_id id, ftree_error *error) {
    const char *name = name_of(tree, id);
    if (link_of(tree, id)->kind == FTREE_STATIC)
        return error_set(error, FTREE_CONFLICT, name,
                         "'%s' is static, so it takes no samples; change it with 'set', or set it "
                         "as dynamic",
                         name);
    if (link_of(tree, id)->kind == FTREE_JOINT)
        return error_set(
            error, FTREE_CONFLICT, name,
            "'%s' is moved by the joint '%s'; send that joint's position with 'set_joints'", name,
            joint_of(tree, id)->definition.name);
    return FTREE_OK;
}

/* Stages the sample as a run of its own. */
static ftree_status stage(ftree_tree *tree, const ftree_sample *given,
                          const ftree_write_options *options, ftree_error *error) {
    tree_staging *staging = tree->staging;
    history_sample *sample = &staging->samples.items[staging->samples.count];
    staged_run *run = &staging->runs.items[staging->runs.count];
    ftree_transform transform;
    sample->parent = NO_NODE;
    sample->stamp = given->stamp;

    ftree_status status = tree_intern(tree, given->frame, "frame", &run->id, error);
    if (status != FTREE_OK || (status = guard_check(tree, run->id, error)) != FTREE_OK ||
        (status = validate_stamp(given->has_stamp, given->stamp, error)) != FTREE_OK ||
        (status = transform_accept(&given->transform, false, name_of(tree, run->id), &transform,
                                   error)) != FTREE_OK ||
        (status = check_kind(tree, run->id, error)) != FTREE_OK)
        return status;
    if (transform.form == FTREE_FORM_MATRIX)
        return error_set(error, FTREE_INVALID, name_of(tree, run->id),
                         "the sample of '%s' has shear, which only a static frame can have",
                         name_of(tree, run->id));
    if (given->parent)
        status = tree_intern(tree, given->parent, "parent", &sample->parent, error);
    if (status == FTREE_OK && !given->has_stamp)
        status = staging_default_stamp(tree, options, &sample->stamp, error);

    sample->trs = transform.trs;
    run->first = (uint32_t)staging->samples.count++;
    run->count = 1;
    run->any_unstamped = !given->has_stamp && !(options && options->has_stamp);
    run->newest_unstamped = run->any_unstamped;
    run->ends_static_link = run->rerouted = false;
    staging->runs.count++;
    return status;
}

/* ---- Several samples of one frame ---- */

typedef struct sort_key {
    ftree_time stamp;
    node_id id;
    uint32_t position;
    bool unstamped;
} sort_key;

static int compare_keys(const void *left, const void *right) {
    const sort_key *a = left, *b = right;
    if (a->id != b->id)
        return a->id < b->id ? -1 : 1;
    if (a->stamp != b->stamp)
        return a->stamp < b->stamp ? -1 : 1;
    return a->position < b->position ? -1 : 1;
}

/* Joins runs of one sample into one run a frame. Of samples with one stamp, the last wins. */
static ftree_status join_runs(tree_staging *staging, ftree_error *error) {
    ASSERT(staging->runs.count == staging->samples.count);
    size_t count = staging->runs.count;
    sort_key *keys = malloc(count * sizeof *keys);
    history_sample *unsorted = malloc(count * sizeof *unsorted);
    if (!keys || !unsorted) {
        free(keys);
        free(unsorted);
        return error_no_memory(error);
    }
    for (uint32_t i = 0; i < count; i++) {
        const staged_run *single = &staging->runs.items[i];
        unsorted[i] = staging->samples.items[i];
        keys[i] = (sort_key){unsorted[i].stamp, single->id, i, single->any_unstamped};
    }
    qsort(keys, count, sizeof *keys, compare_keys);

    staging->samples.count = staging->runs.count = 0;
    for (size_t i = 0; i < count; i++) {
        bool new_frame = i == 0 || keys[i].id != keys[i - 1].id;
        if (new_frame)
            staging->runs.items[staging->runs.count++] =
                (staged_run){.id = keys[i].id, .first = (uint32_t)staging->samples.count};
        staged_run *run = &staging->runs.items[staging->runs.count - 1];
        history_sample sample = unsorted[keys[i].position];
        if (new_frame || keys[i].stamp != keys[i - 1].stamp) {
            run->count++;
            staging->samples.count++;
        } else if (sample.parent == NO_NODE) {
            sample.parent = staging->samples.items[staging->samples.count - 1].parent;
        }
        staging->samples.items[staging->samples.count - 1] = sample;
        run->any_unstamped |= run->newest_unstamped = keys[i].unstamped;
    }
    free(keys);
    free(unsorted);
    return FTREE_OK;
}

/* ---- What the samples do to the shape of the tree ---- */

/* Samples from this instant on decide the frame's current parent. Earlier samples are late. */
static ftree_time deciding_instant(const tree_link *link, const staged_run *run) {
    if (!link->motion)
        return TIME_MIN;
    return continuity_reached(link->motion, run->continuity);
}

/* A sample that `reparent` has overruled is only delayed. A sample under the new parent is not,
 * unless the frame had samples under that parent before. */
static bool is_delayed(const ftree_tree *tree, const tree_link *link,
                       const history_sample *sample) {
    const motion_overruled *overruled = &link->motion->overruled;
    return sample->stamp >= overruled->from && sample->stamp <= overruled->until &&
           sample->stamp >= instant_before(overruled->until, tree->history_length) &&
           (sample->parent != link->parent || sample->parent == overruled->parent);
}

static void drop_delayed_samples(ftree_tree *tree) {
    tree_staging *staging = tree->staging;
    size_t runs = 0;
    for (size_t i = 0; i < staging->runs.count; i++) {
        staged_run run = staging->runs.items[i];
        const tree_link *link = link_of(tree, run.id);
        history_sample *samples = run_samples(tree, &run);
        uint32_t kept = 0;
        for (uint32_t at = 0; at < run.count; at++)
            if (!link->motion || !is_delayed(tree, link, &samples[at]))
                samples[kept++] = samples[at];
        run.count = kept;
        if (kept > 0)
            staging->runs.items[runs++] = run;
    }
    staging->runs.count = runs;
}

/* A late sample without a parent belongs under the parent that the frame had at its stamp. */
static node_id parent_of_late_sample(const tree_link *link, ftree_time stamp) {
    const tree_history *history = &link->motion->history;
    bool before_all =
        history->count > 0 && stamp < history->oldest && !link_is_static_at(link, stamp);
    return before_all ? history_parent(history, 0) : link_parent_at(link, stamp);
}

/* Gives each sample a parent that exists, and finds the one that the frame ends up with. */
static ftree_status choose_parents(ftree_tree *tree, staged_run *run, node_id *parent,
                                   ftree_error *error) {
    history_sample *samples = run_samples(tree, run);
    const tree_link *link = link_of(tree, run->id);
    const char *name = name_of(tree, run->id);
    ftree_time deciding = deciding_instant(link, run);
    *parent = link->parent;
    for (uint32_t i = 0; i < run->count && *parent == NO_NODE; i++)
        *parent = samples[i].parent;
    if (*parent == NO_NODE)
        return error_set(error, FTREE_INVALID, name,
                         "'%s' has no parent yet, so its first sample needs a 'parent'", name);

    for (uint32_t i = 0; i < run->count; i++) {
        bool late = samples[i].stamp < deciding, named = samples[i].parent != NO_NODE;
        if (!named)
            samples[i].parent = late ? parent_of_late_sample(link, samples[i].stamp) : *parent;
        if (samples[i].parent == run->id)
            return error_set(error, FTREE_CYCLE, name, "'%s' cannot be its own parent", name);
        if (!late)
            *parent = samples[i].parent;
        run->rerouted |= samples[i].parent != link->parent;
        node_at(tree, samples[i].parent)->is_past_parent |= run->rerouted;
        ftree_status status =
            named ? transaction_make_frame(tree, samples[i].parent, error) : FTREE_OK;
        if (status != FTREE_OK)
            return status;
    }
    return FTREE_OK;
}

static ftree_status reshape(ftree_tree *tree, staged_run *run, ftree_error *error) {
    node_id parent;
    tree_yield(tree);
    staging_classify(tree, run);
    ftree_status status = choose_parents(tree, run, &parent, error);
    if (status != FTREE_OK)
        return status;
    const tree_link *present = link_of(tree, run->id);
    ftree_time last = run_samples(tree, run)[run->count - 1].stamp;
    run->ends_static_link =
        present->rest == FTREE_REST_STATIC && last >= deciding_instant(present, run);
    if (parent == present->parent && !run->ends_static_link)
        return FTREE_OK;

    tree_link link = *present;
    if (run->ends_static_link) {
        tree_motion *motion = link.motion;
        if (!array_reserve(&motion->spans, motion->spans.count + 1))
            return error_no_memory(error);
        motion->spans.items[motion->spans.count] =
            (tree_span){motion->static_from, last, link.parent, link.transform};
    }
    if (link.rest != FTREE_REST_POSE) {
        link.rest = FTREE_REST_NONE;
        link.transform = ftree_rigid(ftree_pose_identity());
    }
    if (!link.motion && !(link.motion = motion_create(NULL, parent, &tree->history_bytes)))
        return error_no_memory(error);
    link.kind = FTREE_DYNAMIC;
    link.parent = parent;
    return transaction_put(tree, run->id, link, error);
}

ftree_status tree_publish(ftree_tree *tree, const ftree_sample *samples, size_t count,
                          const ftree_write_options *options, const tree_writer *writer,
                          ftree_error *error) {
    tree_staging *staging = tree->staging;
    if (staging_begin(tree, options, error) != FTREE_OK)
        return FTREE_INVALID;
    /* The fast path knows neither of these options. */
    bool is_plain = !options || (options->ttl == 0 && !options->edit);
    if (is_plain && publish_fast(tree, samples, count, options, writer))
        return error_none(error);
    ftree_time ttl;
    if (publish_check_options(tree, options, &ttl, error) != FTREE_OK)
        return FTREE_INVALID;
    if (count > UINT32_MAX || !array_reserve(&staging->samples, count) ||
        !array_reserve(&staging->runs, count))
        return error_no_memory(error);

    size_t start = tree->undo_log.count;
    uint64_t seen = tree_new_mark(tree);
    bool repeats = false;
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count; i++) {
        if ((status = stage(tree, &samples[i], options, error)) != FTREE_OK)
            break;
        tree_node *node = node_at(tree, staging->runs.items[i].id);
        repeats |= node->mark == seen;
        node->mark = seen;
    }
    if (status == FTREE_OK && repeats)
        status = join_runs(staging, error);
    if (status == FTREE_OK)
        drop_delayed_samples(tree);
    for (size_t i = 0; i < staging->runs.count && status == FTREE_OK; i++)
        status = reshape(tree, &staging->runs.items[i], error);
    if (status == FTREE_OK && tree->undo_log.count > start &&
        (status = transaction_check_loops(tree, start, error)) == FTREE_OK &&
        (status = transaction_check_rules(tree, start, error)) == FTREE_OK)
        status = publish_apply_rules(tree, start, ttl, options && options->imported, error);
    if (status == FTREE_OK && (status = staging_prepare(tree, error)) == FTREE_OK) {
        publish_renew(tree, ttl);
        staging_commit(tree, writer);
    }
    return transaction_finish(tree, start, status, error);
}

ftree_status ftree_tree_publish(ftree_tree *tree, const ftree_sample *samples, size_t count,
                                const ftree_write_options *options, ftree_error *error) {
    return tree_publish(tree, samples, count, options, NULL, error);
}
