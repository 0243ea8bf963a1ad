/* What a model's file says about the looks of its frames. Only the viewer asks for this. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_VISUALS_H
#define CLIENT_FORMATS_MODELS_COMMON_VISUALS_H

#include "core/base/array.h"

#include <frametree/math.h>

typedef enum model_shape {
    MODEL_NO_SHAPE,
    MODEL_BOX,
    MODEL_CYLINDER, /* along z */
    MODEL_SPHERE,
    MODEL_MESH
} model_shape;

/* Its strings belong to the model. */
typedef struct model_visual {
    const char *frame, *place;
    model_shape shape;
    ftree_pose origin; /* in the frame */
    /* Factors along x, y and z. Before scaling, a shape other than a mesh is centred, and 1 across.
     */
    double scale[3];
    const char *filename; /* of a mesh, as the file gives it */
    const char *material; /* its name, or NULL */
    bool has_colour;
    double colour[4]; /* sRGB and opacity, from 0 to 1 */
} model_visual;

/* Zero it first, and free the `items` of both arrays. */
typedef struct model_visuals {
    ARRAY(model_visual) shapes;
    /* For a scene that holds its own meshes: the frames of its nodes, each before its children. A
     * scene that does not have exactly one top node starts with the model's root. */
    ARRAY(const char *) nodes;
} model_visuals;

#endif
