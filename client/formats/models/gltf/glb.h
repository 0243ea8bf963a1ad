/* GLB is glTF's binary container. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_GLB_H
#define CLIENT_FORMATS_MODELS_GLTF_GLB_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"

bool glb_recognise(const model_file *file);
/* Works like gltf_read. */
bool glb_read(model *m, const model_file *file);

#endif
