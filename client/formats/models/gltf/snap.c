#include "client/formats/models/common/transform.h"
#include "client/formats/models/gltf/node.h"

#include <math.h>

#define MAX_SHEAR 1e-9 /* above it, the daemon calls a result sheared */

/* True if the scale is the same along each axis, ignoring its signs. */
static bool is_uniform(ftree_vec3 scale, double tolerance) {
    double least = fmin(fabs(scale.x), fmin(fabs(scale.y), fabs(scale.z)));
    double most = fmax(fabs(scale.x), fmax(fabs(scale.y), fabs(scale.z)));
    return most - least <= tolerance * most;
}

static ftree_vec3 snap_scale(ftree_vec3 scale) {
    if (!is_uniform(scale, MODEL_ROUNDING))
        return scale;
    double size = fabs(scale.x) / 3 + fabs(scale.y) / 3 + fabs(scale.z) / 3;
    if (fabs(size - 1) <= MODEL_ROUNDING)
        size = 1;
    else if (is_uniform(scale, 0))
        return scale;
    return (ftree_vec3){copysign(size, scale.x), copysign(size, scale.y), copysign(size, scale.z)};
}

static void snap_node(ftree_frame *node) {
    ftree_trs trs;
    if (!model_decompose(&node->transform, MODEL_ROUNDING, &trs))
        return;
    trs.scale = snap_scale(trs.scale);
    node->transform = ftree_scaled(trs);
    node->exact = false;
}

static bool is_sheared_by_rounding(const model *m, const ftree_frame *node) {
    ftree_trs trs;
    if (!model_decompose(&node->transform, MAX_SHEAR, &trs))
        return model_decompose(&node->transform, MODEL_ROUNDING, &trs);
    const ftree_frame *parent = &model_find(m, node->parent)->frame;
    if (parent->kind == FTREE_ROOT || !model_decompose(&parent->transform, MAX_SHEAR, &trs) ||
        !is_uniform(trs.scale, MODEL_ROUNDING))
        return false;
    ftree_affine scaled = ftree_affine_compose(ftree_affine_scale(trs.scale),
                                               ftree_transform_to_affine(&node->transform));
    return !ftree_affine_to_trs(scaled, MAX_SHEAR, &trs);
}

void gltf_handle_rounding(model *m, bool snap) {
    for (size_t i = 1; i < m->count; i++) {
        model_entry *node = &m->entries[i];
        if (snap) {
            snap_node(&node->frame);
        } else if (is_sheared_by_rounding(m, &node->frame)) {
            model_warn(
                m, node->place,
                "rounded numbers leave a trace of shear here, and maybe in other nodes; remove it "
                "with frametree load --snap, or read poses with frametree lookup --matrix");
            return;
        }
    }
}
