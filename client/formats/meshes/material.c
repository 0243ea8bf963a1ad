#include "client/formats/meshes/material.h"

#include "client/formats/meshes/files.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double clamp(double value) {
    return fmin(fmax(value, 0), 1);
}

/* glTF's colours are linear. The other formats' are shown as they are, as in RViz. */
double material_channel(const mesh_source *source, double value) {
    value = clamp(value);
    if (source->format != MESH_GLTF)
        return value;
    return value <= 0.0031308 ? 12.92 * value : 1.055 * pow(value, 1 / 2.4) - 0.055;
}

static bool text_is(const struct aiMaterial *material, const char *key, const char *text) {
    struct aiString value;
    return assimp.aiGetMaterialString(material, key, 0, 0, &value) == aiReturn_SUCCESS &&
           strcmp(value.data, text) == 0;
}

/* assimp invents a material for a part that has none. For glTF it puts that one last. */
static bool is_invented(const mesh_source *source, unsigned index) {
    if (source->format == MESH_GLTF)
        return index + 1 == source->scene->mNumMaterials;
    return source->format == MESH_STL ||
           text_is(source->scene->mMaterials[index], "?mat.name", AI_DEFAULT_MATERIAL_NAME);
}

static double opacity_of(const mesh_source *source, const struct aiMaterial *material) {
    ai_real opacity = 1;
    assimp.aiGetMaterialFloatArray(material, AI_MATKEY_OPACITY, &opacity, NULL);
    if (source->format == MESH_GLTF)
        return text_is(material, "$mat.gltf.alphaMode", "BLEND") ? clamp(opacity) : 1;
    /* Exporters disagree on whether 0 is opaque or invisible, and nobody exports the invisible. */
    return opacity > 0 ? clamp(opacity) : 1;
}

bool material_colour(const mesh_source *source, unsigned index, double colour[4]) {
    if (is_invented(source, index))
        return false;
    const struct aiMaterial *material = source->scene->mMaterials[index];
    struct aiColor4D diffuse = {1, 1, 1, 1};
    assimp.aiGetMaterialColor(material, AI_MATKEY_COLOR_DIFFUSE, &diffuse);
    colour[0] = material_channel(source, diffuse.r);
    colour[1] = material_channel(source, diffuse.g);
    colour[2] = material_channel(source, diffuse.b);
    colour[3] = opacity_of(source, material);
    return true;
}

bool material_texture(const mesh_source *source, unsigned material, struct aiString *name) {
    return assimp.aiGetMaterialString(source->scene->mMaterials[material],
                                      AI_MATKEY_TEXTURE_DIFFUSE(0), name) == aiReturn_SUCCESS;
}

/* An embedded image is named "*" and its index. A height of 0 means that it is still encoded. */
static char *copy_embedded(const struct aiScene *scene, unsigned long index, size_t *size) {
    if (index >= scene->mNumTextures || scene->mTextures[index]->mHeight != 0)
        return NULL;
    *size = scene->mTextures[index]->mWidth;
    char *bytes = malloc(*size + 1);
    return bytes ? memcpy(bytes, scene->mTextures[index]->pcData, *size) : NULL;
}

static char *read_beside(const char *mesh, const char *name, size_t *size) {
    char path[PATH_MAX];
    int folder = (int)(strrchr(mesh, '/') - mesh);
    if (snprintf(path, sizeof path, "%.*s/%s", folder, mesh, name) >= (int)sizeof path)
        return NULL;
    for (char *at = path + folder; (at = strchr(at, '\\'));)
        *at = '/';
    return mesh_read_file(path, size);
}

char *material_image(const mesh_source *source, const char *name, size_t *size) {
    char *bytes = name[0] == '*' ? copy_embedded(source->scene, strtoul(name + 1, NULL, 10), size)
                                 : read_beside(source->path, name, size);
    if (bytes && *size > 4 &&
        (memcmp(bytes, "\x89PNG", 4) == 0 || memcmp(bytes, "\xff\xd8\xff", 3) == 0))
        return bytes;
    free(bytes);
    return NULL;
}
