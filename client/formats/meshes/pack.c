#include "client/formats/meshes/pack.h"

#include "client/formats/meshes/material.h"

#include <endian.h>
#include <frametree/math.h>
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct packer {
    const mesh_source *source;
    FILE *out;
    json_t *parts, *placements, *warnings;
    json_t *images; /* from a texture's name to its range, or to null if it cannot be read */
    size_t nodes, triangles;
    const char *problem;
} packer;

static void append(packer *p, json_t *array, json_t *item) {
    if (json_array_append_new(array, item) != 0)
        p->problem = "it holds a number that is not finite";
}

/* Returns the range that was written since `start`, and pads it to a multiple of 4 bytes. */
static json_t *end_range(packer *p, long start) {
    long size = ftell(p->out) - start;
    fwrite("\0\0\0", 1, (size_t)(-size & 3), p->out);
    return json_pack("[II]", (json_int_t)start, (json_int_t)size);
}

static mesh_vertex vertex_at(const mesh_source *source, const struct aiMesh *mesh, unsigned i) {
    struct aiVector3D at = mesh->mVertices[i], none = {0, 0, 0};
    struct aiVector3D normal = mesh->mNormals ? mesh->mNormals[i] : none;
    struct aiVector3D uv = mesh->mTextureCoords[0] ? mesh->mTextureCoords[0][i] : none;
    mesh_vertex vertex = {
        {at.x, at.y, at.z}, {normal.x, normal.y, normal.z}, {uv.x, 1 - uv.y}, {255, 255, 255, 255}};
    if (mesh->mColors[0]) {
        struct aiColor4D colour = mesh->mColors[0][i];
        const double channels[] = {colour.r, colour.g, colour.b};
        for (int c = 0; c < 3; c++)
            vertex.colour[c] = (uint8_t)lround(255 * material_channel(source, channels[c]));
    }
    return vertex;
}

static json_t *pack_vertices(packer *p, const struct aiMesh *mesh) {
    long start = ftell(p->out);
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        mesh_vertex vertex = vertex_at(p->source, mesh, i);
        fwrite(&vertex, sizeof vertex, 1, p->out);
    }
    return end_range(p, start);
}

static json_t *pack_indices(packer *p, const struct aiMesh *mesh) {
    long start = ftell(p->out);
    for (unsigned i = 0; i < mesh->mNumFaces; i++)
        if (mesh->mFaces[i].mNumIndices == 3)
            p->triangles += fwrite(mesh->mFaces[i].mIndices, 3 * sizeof(uint32_t), 1, p->out);
    return end_range(p, start);
}

/* Returns a borrowed range, or NULL. Each image is written, or warned of, once. */
static json_t *pack_image(packer *p, const char *name) {
    if (!json_object_get(p->images, name)) {
        size_t size = 0;
        long start = ftell(p->out);
        char *bytes = material_image(p->source, name, &size);
        if (bytes)
            fwrite(bytes, 1, size, p->out);
        else
            json_array_append_new(
                p->warnings,
                json_sprintf("the texture \"%s\" is missing, or not PNG or JPEG", name));
        json_object_set_new_nocheck(p->images, name, bytes ? end_range(p, start) : json_null());
        free(bytes);
    }
    json_t *range = json_object_get(p->images, name);
    return json_is_array(range) ? range : NULL;
}

static void pack_part(packer *p, const struct aiMesh *mesh) {
    struct aiString texture;
    bool is_textured =
        mesh->mTextureCoords[0] && material_texture(p->source, mesh->mMaterialIndex, &texture);
    json_t *image = is_textured ? pack_image(p, texture.data) : NULL;
    double c[4] = {1, 1, 1, 1};
    bool has_colour = material_colour(p->source, mesh->mMaterialIndex, c) || mesh->mColors[0];
    /* In COLLADA a texture takes the place of the colour, for which assimp then gives grey. */
    if (image && p->source->format == MESH_COLLADA)
        c[0] = c[1] = c[2] = 1;
    json_t *colour = has_colour ? json_pack("[ffff]", c[0], c[1], c[2], c[3]) : NULL;
    json_t *vertices = pack_vertices(p, mesh), *indices = pack_indices(p, mesh);
    append(p, p->parts,
           json_pack("{so so so* sO*}", "vertices", vertices, "indices", indices, "colour", colour,
                     "image", image));
}

static void place_node(packer *p, const struct aiNode *node, ftree_affine parent) {
    const struct aiMatrix4x4 *t = &node->mTransformation;
    ftree_affine local = {
        {{t->a1, t->a2, t->a3, t->a4}, {t->b1, t->b2, t->b3, t->b4}, {t->c1, t->c2, t->c3, t->c4}}};
    ftree_affine pose = ftree_affine_compose(parent, local);
    for (unsigned i = 0; i < node->mNumMeshes; i++) {
        json_t *matrix = json_array();
        for (int k = 0; k < 12; k++)
            append(p, matrix, json_real(pose.m[k % 3][k / 3]));
        append(p, p->placements,
               json_pack("{sI sI so}", "part", (json_int_t)node->mMeshes[i], "node",
                         (json_int_t)p->nodes, "matrix", matrix));
    }
    p->nodes++;
    for (unsigned i = 0; i < node->mNumChildren; i++)
        place_node(p, node->mChildren[i], pose);
}

static void pack_description(packer *p) {
    long start = ftell(p->out);
    json_t *description = json_pack("{so so so sI}", "parts", p->parts, "placements", p->placements,
                                    "warnings", p->warnings, "nodes", (json_int_t)p->nodes);
    if (json_dumpf(description, p->out, JSON_COMPACT) != 0)
        p->problem = "out of memory";
    json_decref(description);
    uint32_t size = htole32((uint32_t)(ftell(p->out) - start));
    fwrite(&size, sizeof size, 1, p->out);
}

const char *mesh_pack(const mesh_source *source, FILE *out) {
    packer p = {source, out, json_array(), json_array(), json_array(), json_object(), 0, 0, NULL};
    for (unsigned i = 0; i < source->scene->mNumMeshes; i++)
        pack_part(&p, source->scene->mMeshes[i]);
    /* glTF has y up, and a link has z up. */
    const ftree_affine y_to_z = {{{1, 0, 0, 0}, {0, 0, -1, 0}, {0, 1, 0, 0}}};
    place_node(&p, source->scene->mRootNode,
               source->format == MESH_GLTF ? y_to_z : ftree_affine_identity());
    if (p.triangles == 0 || json_array_size(p.placements) == 0)
        p.problem = "it holds no triangles";
    pack_description(&p);
    json_decref(p.images);
    return fflush(out) != 0 || ferror(out) ? "out of memory" : p.problem;
}
