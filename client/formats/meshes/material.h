/* The colour and the texture of a part of a mesh. */
#ifndef CLIENT_FORMATS_MESHES_MATERIAL_H
#define CLIENT_FORMATS_MESHES_MATERIAL_H

#include "client/formats/meshes/assimp.h"

#include <stdbool.h>

/* Gives sRGB and opacity. Returns false if the file gives the part no material. */
bool material_colour(const mesh_source *source, unsigned material, double colour[4]);
/* Converts red, green or blue, as the file has it, to sRGB from 0 to 1. */
double material_channel(const mesh_source *source, double value);

/* Returns false if the material has no texture for its colour. */
bool material_texture(const mesh_source *source, unsigned material, struct aiString *name);
/* Returns the texture's bytes, which the caller frees, or NULL unless it is PNG or JPEG. */
char *material_image(const mesh_source *source, const char *name, size_t *size);

#endif
