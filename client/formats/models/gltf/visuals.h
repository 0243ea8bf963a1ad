/* Says which frames the meshes of a glTF scene belong to. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_VISUALS_H
#define CLIENT_FORMATS_MODELS_GLTF_VISUALS_H

#include "client/formats/models/common/json_fields.h"
#include "client/formats/models/common/visuals.h"

/* Fills `visuals->nodes` from the file's default scene, if the file has meshes. The model must be
 * the validated result of reading `document`. */
bool gltf_read_visuals(model *m, const json_t *document, model_visuals *visuals);

#endif
