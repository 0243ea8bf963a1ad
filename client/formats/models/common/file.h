/* A model's file in memory, as each format's reader receives it. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_FILE_H
#define CLIENT_FORMATS_MODELS_COMMON_FILE_H

#include "client/formats/models/common/animation.h"
#include "client/formats/models/common/model.h"
#include "client/formats/models/common/visuals.h"

typedef struct model_file {
    const char *path; /* NULL for standard input */
    const void *bytes;
    size_t size;
    const char *text; /* the bytes after model_decode; NULL for a binary format */

    /* Options for scenes. */
    bool z_up; /* turn the scene so that its +y, which is up in glTF, is the root's +z */
    bool snap; /* remove the shear and the scale that come from rounded numbers */

    /* If this is set, the reader fills it, and fails if the file has no such animation. */
    animation *animation;
    const char *animation_name; /* or its index; NULL means the first */

    model_visuals *visuals; /* if this is set, the reader fills it */
} model_file;

/* Returns all bytes of `path`, or of standard input if that is NULL. The caller frees them. */
void *model_read_bytes(model *m, const char *path, size_t *size);

/* Maps the whole of a regular file, so that only the parts that are used take memory. Returns NULL
 * and sets errno if that fails. Release it with munmap. */
void *model_map_file(int fd, size_t *size);

#endif
