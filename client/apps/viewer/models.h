/* The models that the page draws. They are read once, before the viewer starts. The page asks for a
 * mesh by its number, so no request can name a file. page/models.js describes the JSON. */
#ifndef CLIENT_APPS_VIEWER_MODELS_H
#define CLIENT_APPS_VIEWER_MODELS_H

#include "client/apps/viewer/reply.h"
#include "core/base/array.h"
#include "core/base/name_table.h"

typedef struct viewer_mesh {
    char *key;   /* its real path, or the name under which it was not found */
    void *bytes; /* NULL if it cannot be read */
    size_t size;
} viewer_mesh;

/* Set `notify`, zero the rest, and end with viewer_models_clear. */
typedef struct viewer_models {
    void (*notify)(const char *notice); /* is told of each part that cannot be drawn */
    json_t *files, *notices;
    ARRAY(viewer_mesh) meshes;
    name_table mesh_index;
    bool told_of_library;
} viewer_models;

/* Fails only if the file itself cannot be read. `path` is NULL for standard input, and `prefix` may
 * be NULL. */
bool viewer_models_add(viewer_models *models, const char *path, const char *prefix,
                       ftree_error *error);
void viewer_models_clear(viewer_models *models);

viewer_reply viewer_describe_models(const viewer_models *models, bool can_edit);
/* The body is NULL if there is no such mesh. */
viewer_reply viewer_mesh_reply(const viewer_models *models, int64_t number);

#endif
