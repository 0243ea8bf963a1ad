/* A tree of frames in the caller's own memory: the code that the daemon runs, without the daemon.
 *
 * Each call does what the protocol's method of the same name does. Calls on a const tree change
 * nothing, so any number of threads may make them while no thread writes. Callbacks must not write
 * to the tree. */
#ifndef FRAMETREE_TREE_H
#define FRAMETREE_TREE_H

#include <frametree/types.h>

FTREE_BEGIN_DECLS

typedef struct ftree_tree ftree_tree;

/* Nanoseconds. */
typedef ftree_time ftree_clock_fn(void *context);

typedef struct ftree_tree_options {
    double history;           /* seconds of samples that each frame keeps; 0: 10 */
    size_t max_frames;        /* 0: 2,000,000 */
    size_t max_history_bytes; /* over all frames; 0: 1 GiB */
    uint64_t hash_seed;       /* make it random if names come from untrusted clients */
    /* The tree reads no clock of its own. Without the first, every sample needs a stamp; without
     * the second, there is no `max_age` and no `ttl`. */
    ftree_clock_fn *wall_clock;
    ftree_clock_fn *monotonic_clock;
    void *clock_context;
    uint64_t reserved[4];
} ftree_tree_options;

FTREE_API ftree_status ftree_tree_create(const ftree_tree_options *options, ftree_tree **tree,
                                         ftree_error *error);
FTREE_API void ftree_tree_destroy(ftree_tree *tree);

/* ---- Writes: each is atomic ---- */

FTREE_API ftree_status ftree_tree_set(ftree_tree *tree, const ftree_frame *frames, size_t count,
                                      const ftree_set_options *options, ftree_error *error);
FTREE_API ftree_status ftree_tree_publish(ftree_tree *tree, const ftree_sample *samples,
                                          size_t count, const ftree_write_options *options,
                                          ftree_error *error);
FTREE_API ftree_status ftree_tree_set_joints(ftree_tree *tree, const ftree_position *positions,
                                             size_t count, const ftree_write_options *options,
                                             ftree_error *error);
FTREE_API ftree_status ftree_tree_reparent(ftree_tree *tree, const char *frame, const char *parent,
                                           const ftree_write_options *options, ftree_error *error);
/* `removed` may be NULL. */
FTREE_API ftree_status ftree_tree_remove(ftree_tree *tree, const char *frame, bool recursive,
                                         size_t *removed, ftree_error *error);
FTREE_API ftree_status ftree_tree_remove_many(ftree_tree *tree, const char *const *frames,
                                              size_t count, bool recursive,
                                              const ftree_edit_options *options, size_t *removed,
                                              ftree_error *error);
FTREE_API ftree_status ftree_tree_update(ftree_tree *tree, const ftree_update *updates,
                                         size_t count, const ftree_edit_options *options,
                                         ftree_error *error);
FTREE_API ftree_status ftree_tree_attach(ftree_tree *tree, const char *frame, const char *parent,
                                         const ftree_transform *parent_from_frame,
                                         const ftree_attach_options *options, ftree_error *error);
FTREE_API ftree_status ftree_tree_lock(ftree_tree *tree, const char *const *frames, size_t count,
                                       const ftree_edit_options *options, ftree_error *error);
FTREE_API ftree_status ftree_tree_unlock(ftree_tree *tree, const char *const *frames, size_t count,
                                         const ftree_edit_options *options, ftree_error *error);
/* Removes the frames whose `ttl` has run out. The tree has no timer, so call this regularly. It
 * returns the time on the monotonic clock before which another call has nothing to do, unless there
 * is a write first. That is INT64_MAX if no frame is waiting to expire. */
FTREE_API ftree_time ftree_tree_expire(ftree_tree *tree);
FTREE_API ftree_status ftree_tree_clear_history(ftree_tree *tree, const char *const *frames,
                                                size_t count, ftree_error *error);
FTREE_API ftree_status ftree_tree_clear_all_history(ftree_tree *tree, ftree_error *error);

/* ---- Reads. A NULL target is the root of the source's tree. ---- */

/* Allocates nothing. */
FTREE_API ftree_status ftree_tree_lookup(const ftree_tree *tree, const char *target,
                                         const char *source, const ftree_lookup_options *options,
                                         ftree_result *result, ftree_error *error);
/* NULL `sources`: every frame of the target's tree, or of the forest if that is NULL too. */
FTREE_API ftree_status ftree_tree_lookup_many(const ftree_tree *tree, const char *target,
                                              const char *const *sources, size_t count,
                                              const ftree_lookup_options *options,
                                              ftree_result_fn *on_result, void *context,
                                              ftree_error *error);
/* Fills `poses[count]`. Of the options it takes `interpolation`, `hold`, `max_age`, `max_gap` and
 * `strict`. */
FTREE_API ftree_status ftree_tree_trajectory(const ftree_tree *tree, const char *target,
                                             const char *source, const ftree_time *times,
                                             size_t count, const ftree_lookup_options *options,
                                             ftree_pose *poses, ftree_error *error);
/* The same, and gives the flags of all the poses together. */
FTREE_API ftree_status ftree_tree_trajectory_with_flags(const ftree_tree *tree, const char *target,
                                                        const char *source, const ftree_time *times,
                                                        size_t count,
                                                        const ftree_lookup_options *options,
                                                        ftree_pose *poses, ftree_flags *flags,
                                                        ftree_error *error);
FTREE_API ftree_status ftree_tree_transform(const ftree_tree *tree, const char *target,
                                            const char *source, ftree_points *points,
                                            const ftree_lookup_options *options,
                                            ftree_error *error);
/* Like ftree_tree_transform, but point i is carried with the pose at `times[i]`. With the option
 * `fixed`, it is carried into that frame, and from there to the target at the option `time`. There
 * is a stamp only then. The instant of a point with a NaN is ignored. */
FTREE_API ftree_status ftree_tree_deskew(const ftree_tree *tree, const char *target,
                                         const char *source, ftree_points *points,
                                         const ftree_time *times,
                                         const ftree_lookup_options *options, ftree_error *error);
/* Averaged over the `window` (0: 0.1 s) that ends at the options' instant, or else at the common
 * time. Where `hold` applies, the window ends at the last instant that was measured. */
FTREE_API ftree_status ftree_tree_velocity(const ftree_tree *tree, const char *target,
                                           const char *source, double window,
                                           const ftree_lookup_options *options,
                                           ftree_velocity *velocity, ftree_error *error);
/* In no particular order. */
FTREE_API void ftree_tree_frames(const ftree_tree *tree, ftree_frame_fn *on_frame, void *context);

FTREE_END_DECLS

#endif
