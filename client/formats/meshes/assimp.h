/* The functions of assimp that are used, found at run time. */
#ifndef CLIENT_FORMATS_MESHES_ASSIMP_H
#define CLIENT_FORMATS_MESHES_ASSIMP_H

#include <assimp/cimport.h>
#include <assimp/material.h>
#include <assimp/scene.h>

#define ASSIMP_FUNCTIONS(X)                                                                        \
    X(aiCreatePropertyStore)                                                                       \
    X(aiGetErrorString)                                                                            \
    X(aiGetMaterialColor)                                                                          \
    X(aiGetMaterialFloatArray)                                                                     \
    X(aiGetMaterialString)                                                                         \
    X(aiImportFileExWithProperties)                                                                \
    X(aiSetImportPropertyFloat)                                                                    \
    X(aiSetImportPropertyInteger)

#define ASSIMP_POINTER(name) __typeof__(name) *(name);
extern struct assimp_functions { ASSIMP_FUNCTIONS(ASSIMP_POINTER) } assimp;

/* Fills `assimp` and returns NULL, or returns why it cannot. */
const char *assimp_load(void);

typedef enum mesh_format {
    MESH_STL,
    MESH_COLLADA,
    MESH_OBJ,
    MESH_GLTF
} mesh_format;

/* A file as assimp has read it. */
typedef struct mesh_source {
    const struct aiScene *scene;
    const char *path;
    mesh_format format;
} mesh_source;

#endif
