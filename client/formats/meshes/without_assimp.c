/* Takes the place of this folder's other files where assimp's headers are missing. */
#include "client/formats/meshes/import.h"

#include <stdio.h>

const char *mesh_prepare(void) {
    return "frametree was built without assimp; install libassimp-dev and build it again";
}

bool mesh_import(const char *path, const char *name, mesh_data *mesh) {
    (void)path, (void)name;
    *mesh = (mesh_data){0};
    snprintf(mesh->problem, sizeof mesh->problem, "%s", mesh_prepare());
    return false;
}
