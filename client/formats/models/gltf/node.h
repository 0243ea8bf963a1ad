/* What the reader makes of the nodes. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_NODE_H
#define CLIENT_FORMATS_MODELS_GLTF_NODE_H

#include "client/formats/models/export/values.h"

/* Fills `names`, which starts as NULLs, with a distinct name for the root and then for each node.
 * They depend on nothing but `root` and the nodes' names and order. */
bool gltf_name_nodes(model *m, const char *root, const json_t *nodes, const char **names);

bool gltf_read_transform(const values *node, ftree_transform *transform);
/* The same pose, in a parent whose z is the old one's y. */
ftree_transform gltf_turn_z_up(ftree_transform transform);

/* Exporters round their numbers, which leaves a trace of shear in rotations and even scales. This
 * takes it out of every node, or else warns where it would make poses `sheared`. */
void gltf_handle_rounding(model *m, bool snap);

#endif
