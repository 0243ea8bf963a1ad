/* Collects the samples of one call, so that either all of them are stored or none is. */
#ifndef CORE_TREE_WRITE_STAGING_H
#define CORE_TREE_WRITE_STAGING_H

#include "core/tree/storage/shared_ring.h"
#include "core/tree/write/continuity.h"

_Static_assert(
    sizeof((ftree_write_options){0}.reserved) == 2 * sizeof(bool),
    "there is a new option: make publish_fast and set_joints_fast handle it or decline it");

/* One frame's samples, in strictly rising order of stamp. */
typedef struct staged_run {
    node_id id;
    uint32_t first, count; /* in `samples` */
    bool any_unstamped, newest_unstamped;
    bool ends_static_link; /* the old link waits just past the end of the frame's spans */
    bool rerouted;
    continuity continuity;
    history_plan plan;
} staged_run;

/* The tree owns it only so that its memory can be reused between calls. */
typedef struct tree_staging {
    ARRAY(history_sample) samples;
    ARRAY(staged_run) runs;
    ftree_time now; /* when the samples count as having arrived, on the monotonic clock */
    bool restored;
    /* The wall clock, read once a call and only if it is needed. */
    bool has_default;
    ftree_time default_stamp;
    node_id last_joints[MAX_SHARING]; /* those of the last `set_joints`, in its order */
    /* If set, it sees each run just before the run is stored, with the samples that are too old to
     * be kept. The fast paths do not call it. */
    void (*on_run)(void *context, const staged_run *run);
    void *context;
} tree_staging;

void staging_destroy(tree_staging *staging);
ftree_status staging_begin(ftree_tree *tree, const ftree_write_options *options,
                           ftree_error *error);

static inline history_sample *run_samples(const ftree_tree *tree, const staged_run *run) {
    return &tree->staging->samples.items[run->first];
}

/* Sets the run's `continuity`. */
void staging_classify(const ftree_tree *tree, staged_run *run);

/* Finds the stamp for samples that have none: the option's, or else the wall clock's. */
ftree_status staging_default_stamp(ftree_tree *tree, const ftree_write_options *options,
                                   ftree_time *stamp, ftree_error *error);

/* Checks that each frame can take its samples, and reserves the memory. */
ftree_status staging_prepare(ftree_tree *tree, ftree_error *error);
void staging_commit(ftree_tree *tree, const tree_writer *writer);

/* These work like the public functions. `writer` is listed under `publishers`, and may be NULL. */
ftree_status tree_publish(ftree_tree *tree, const ftree_sample *samples, size_t count,
                          const ftree_write_options *options, const tree_writer *writer,
                          ftree_error *error);
ftree_status tree_set_joints(ftree_tree *tree, const ftree_position *positions, size_t count,
                             const ftree_write_options *options, const tree_writer *writer,
                             ftree_error *error);

#endif
