/* The inside of a prepared list of joints, for those who write one to something other than a
 * tree. */
#ifndef CORE_TREE_WRITE_JOINT_SET_H
#define CORE_TREE_WRITE_JOINT_SET_H

#include <frametree/query.h>

/* What ftree_joint_set_write calls, with each joint's name and position. */
typedef ftree_status joint_write_fn(void *owner, const ftree_position *positions, size_t count,
                                    const ftree_write_options *options, ftree_error *error);

ftree_status joint_set_create(const char *const *joints, size_t count, joint_write_fn *write,
                              void *owner, ftree_joint_set **set, ftree_error *error);

#endif
