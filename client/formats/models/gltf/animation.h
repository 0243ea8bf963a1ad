/* Reads one animation of a glTF file. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_ANIMATION_H
#define CLIENT_FORMATS_MODELS_GLTF_ANIMATION_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/gltf/buffer.h"

/* Fills `file->animation`. The model must already hold the file's nodes. */
bool gltf_read_animation(gltf_buffers *buffers, const model_file *file);

#endif
