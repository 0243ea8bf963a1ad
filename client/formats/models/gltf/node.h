/* The names and transforms of glTF nodes. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_NODE_H
#define CLIENT_FORMATS_MODELS_GLTF_NODE_H

#include "client/formats/models/common/json_fields.h"

/* Fills `names`, which starts as NULLs, with a distinct name for the root and then for each node.
 * They depend on nothing but `root` and the nodes' names and order. */
bool gltf_name_nodes(model *m, const char *root, const json_t *nodes, const char **names);

bool gltf_read_transform(const json_fields *node, ftree_transform *transform);

/* Exporters round their numbers, which leaves a little shear in rotations and uniform scales. With
 * `snap` this removes it from every node. Otherwise it warns if the daemon would report poses as
 * `sheared`. */
void gltf_handle_rounding(model *m, bool snap);

#endif
