/* Reads the node hierarchy of glTF 2.0 as static frames. No buffer is opened or fetched. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_GLTF_H
#define CLIENT_FORMATS_MODELS_GLTF_GLTF_H

#include "client/formats/models/model.h"

typedef struct gltf_options {
    const char *root; /* the frame above the nodes; any text, as it is made into a name */
    bool z_up;        /* turn the scene so that its +y, which is up in glTF, is the root's +z */
    bool snap;        /* take out the shear and the scale that come of rounded numbers */
} gltf_options;

/* True for the binary container, .glb. */
bool glb_recognise(const void *bytes, size_t size);
/* The container's JSON, as from model_decode. */
char *glb_decode(model *m, const void *bytes, size_t size);

/* Fills an empty model with the root and then each node in order, and finishes it. */
bool gltf_read(model *m, const char *text, const gltf_options *options);

#endif
