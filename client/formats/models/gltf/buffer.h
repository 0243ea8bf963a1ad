/* Finds the bytes of a glTF file's buffers. Nothing is fetched, and no file outside the glTF file's
 * folder is opened. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_BUFFER_H
#define CLIENT_FORMATS_MODELS_GLTF_BUFFER_H

#include "client/formats/models/common/json_fields.h"

typedef struct byte_range {
    const uint8_t *bytes;
    size_t size;
} byte_range;

/* Zero the members after `glb_chunk`, and end with gltf_buffers_close. */
typedef struct gltf_buffers {
    model *model;
    json_t *document;
    const char *path;     /* of the glTF file; NULL for standard input */
    byte_range glb_chunk; /* the binary chunk of a GLB file, if there is one */
    struct gltf_buffer *loaded;
} gltf_buffers;

/* Returns the buffer that the field "buffer" of `view` refers to. It is loaded at first use. */
bool gltf_buffer_bytes(gltf_buffers *buffers, const json_fields *view, byte_range *data);
void gltf_buffers_close(gltf_buffers *buffers);

/* Reads the field `key` of `from` as an index into the array `array` of `owner`, and returns that
 * item, which must be an object. `index` may be NULL. */
bool gltf_follow(const json_fields *from, const char *key, const json_t *owner, const char *array,
                 json_fields *item, size_t *index);

#endif
