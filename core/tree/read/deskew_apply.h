/* Applies a matrix of its own to each point of a cloud. */
#ifndef CORE_TREE_READ_DESKEW_APPLY_H
#define CORE_TREE_READ_DESKEW_APPLY_H

#include <frametree/types.h>

/* Point i gets `matrices[index[i]]`, which must already suit the points' kind. Normals are then
 * brought to unit length. With `write` false, nothing is stored. Returns true if a float result is
 * imprecise. */
bool deskew_apply(const ftree_affine *matrices, const uint32_t *index, const ftree_points *points,
                  bool write);

#endif
