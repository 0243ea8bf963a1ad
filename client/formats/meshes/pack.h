/* Writes what assimp has read in the form that import.h describes. */
#ifndef CLIENT_FORMATS_MESHES_PACK_H
#define CLIENT_FORMATS_MESHES_PACK_H

#include "client/formats/meshes/assimp.h"

#include <stdint.h>
#include <stdio.h>

typedef struct mesh_vertex {
    float position[3], normal[3];
    float uv[2];       /* from the image's top left corner */
    uint8_t colour[4]; /* a factor on the part's colour */
} mesh_vertex;

/* Returns NULL, or what is wrong. */
const char *mesh_pack(const mesh_source *source, FILE *out);

#endif
