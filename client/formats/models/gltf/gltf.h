/* Reads the node hierarchy of glTF 2.0 as static frames. It opens no buffer and fetches nothing. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_GLTF_H
#define CLIENT_FORMATS_MODELS_GLTF_GLTF_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"

/* Accepts any JSON object, so formats that are JSON too must be tried first. */
bool gltf_recognise(const model_file *file);
/* Fills an empty model with a root, which is named after the file, and then each node in order. It
 * validates the model. */
bool gltf_read(model *m, const model_file *file);

#endif
