/* The only way in which assimp reaches files. */
#ifndef CLIENT_FORMATS_MESHES_FILES_H
#define CLIENT_FORMATS_MESHES_FILES_H

#include <assimp/cfileio.h>
#include <limits.h>
#include <stddef.h>

typedef struct mesh_files {
    struct aiFileIO io;
    const char *path;     /* the real path of the mesh */
    char alias[PATH_MAX]; /* what assimp is told to open: the path with the format's extension */
} mesh_files;

/* Lets assimp read the mesh, and regular files in its folder or below, such as glTF's buffers and
 * OBJ's materials. Text with a byte-order mark arrives as plain UTF-8. */
void mesh_files_init(mesh_files *files, const char *path, const char *extension);

/* Returns the bytes of a regular file, which the caller frees, or NULL. */
char *mesh_read_file(const char *path, size_t *size);

#endif
