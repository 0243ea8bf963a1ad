/* Reads the numbers of a glTF accessor, which may be strided, sparse or normalised. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_ACCESSOR_H
#define CLIENT_FORMATS_MODELS_GLTF_ACCESSOR_H

#include "client/formats/models/gltf/buffer.h"

enum {
    GLTF_NUMBERS_MAX = 1 << 25 /* in one animation */
};

/* Returns `*count` elements of `width` finite numbers each, which the caller frees. It subtracts
 * the numbers from `*budget`, and fails if there are more than that. */
double *gltf_read_accessor(gltf_buffers *buffers, const json_fields *accessor, size_t width,
                           size_t *count, size_t *budget);

#endif
