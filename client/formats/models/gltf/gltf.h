/* Reads the node hierarchy of glTF 2.0 as static frames. Buffers are opened only for an animation.
 */
#ifndef CLIENT_FORMATS_MODELS_GLTF_GLTF_H
#define CLIENT_FORMATS_MODELS_GLTF_GLTF_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"
#include "client/formats/models/gltf/buffer.h"

/* Accepts any JSON object, so formats that are JSON too must be tried first. */
bool gltf_recognise(const model_file *file);
/* Fills an empty model with a root, which is named after the file, and then each node in order. It
 * validates the model. */
bool gltf_read(model *m, const model_file *file);
/* Does the same for the JSON and the binary chunk of a GLB file. */
bool gltf_read_with_chunk(model *m, const model_file *file, byte_range glb_chunk);

#endif
