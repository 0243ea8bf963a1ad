/* Converts an STL, COLLADA, OBJ or glTF file to one form that is ready to draw. assimp reads the
 * file in a child process, so a file that crashes it or hangs it costs only that mesh.
 *
 * The result is binary data, then JSON, and then the size of that JSON in 4 little-endian bytes.
 * A range is [offset, size] in bytes, and numbers in the data have this machine's byte order.
 *
 *   parts       {vertices: range, indices: range, colour?: [r, g, b, a], image?: range}
 *               A vertex is a mesh_vertex, an index has 32 bits, and an image is PNG or JPEG.
 *               A part without a colour has no material of its own.
 *   placements  {part, node, matrix}: a part, the number of its node when each node is counted
 *               before its children, and the columns of its pose in the file, in metres.
 *   nodes       the number of nodes
 *   warnings    texts */
#ifndef CLIENT_FORMATS_MESHES_IMPORT_H
#define CLIENT_FORMATS_MESHES_IMPORT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct mesh_data {
    void *bytes; /* from malloc */
    size_t size;
    char problem[512]; /* why there are no bytes; it may quote the file */
} mesh_data;

/* Returns NULL if meshes can be read, or else why not. Call it before mesh_import. */
const char *mesh_prepare(void);
/* `path` is a real path. `name` is what the model calls the file, and its extension gives the
 * format. It forks, so call it before starting threads. */
bool mesh_import(const char *path, const char *name, mesh_data *mesh);

#endif
