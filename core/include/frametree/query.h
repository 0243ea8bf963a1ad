/* Prepared queries: names are resolved once, and poses and positions then move through plain
 * arrays.
 *
 * A handle stays right when the tree changes shape. It resolves its names again at the next call,
 * and gives the ordinary error while a frame or a joint is missing. Only that call may allocate.
 * A handle belongs to one thread at a time, and must not be used once its tree is gone. */
#ifndef FRAMETREE_QUERY_H
#define FRAMETREE_QUERY_H

#include <frametree/tree.h>

FTREE_BEGIN_DECLS

/* ---- Reading poses ---- */

typedef struct ftree_query ftree_query;

/* What ftree_result says of one pose, for all the poses of a read together. */
typedef struct ftree_query_info {
    ftree_time stamp; /* the oldest of theirs */
    bool has_stamp;
    ftree_flags flags;
    uint64_t reserved[2];
} ftree_query_info;

/* Copies the names. The frames need not exist yet. A NULL target is the root of each source's tree.
 */
FTREE_API ftree_status ftree_tree_prepare_query(const ftree_tree *tree, const char *target,
                                                const char *const *sources, size_t count,
                                                ftree_query **query, ftree_error *error);

/* Fills in the pose of each source in the target, in order, all from one state of the tree. It
 * takes the options of a lookup, except `matrix`. The first source that fails refuses the call,
 * and a path with scale or shear is FTREE_NOT_RIGID. `info` may be NULL. */
FTREE_API ftree_status ftree_query_read(ftree_query *query, const ftree_lookup_options *options,
                                        ftree_pose *poses, ftree_query_info *info,
                                        ftree_error *error);
FTREE_API void ftree_query_destroy(ftree_query *query);

/* ---- Writing positions ---- */

typedef struct ftree_joint_set ftree_joint_set;

/* Copies the names. The joints need not exist yet. */
FTREE_API ftree_status ftree_tree_prepare_joints(ftree_tree *tree, const char *const *joints,
                                                 size_t count, ftree_joint_set **set,
                                                 ftree_error *error);

/* Works like `set_joints`, with one position for each joint, in order. The histories allocate as
 * they grow, as they always do. */
FTREE_API ftree_status ftree_joint_set_write(ftree_joint_set *set, const double *positions,
                                             const ftree_write_options *options,
                                             ftree_error *error);
FTREE_API void ftree_joint_set_destroy(ftree_joint_set *set);

FTREE_END_DECLS

#endif
