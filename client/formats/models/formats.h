/* Reads a model in any of the known formats. The content of the file decides the format. */
#ifndef CLIENT_FORMATS_MODELS_FORMATS_H
#define CLIENT_FORMATS_MODELS_FORMATS_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"

/* Fills an empty model from the file's `bytes`, and validates it. It ignores `text`. */
bool model_read(model *m, model_file file);
/* Does the same after reading the bytes from the file's `path`. */
bool model_read_file(model *m, model_file file);

/* True if a file that starts with these bytes is a scene, and so may hold animations. */
bool model_is_scene(const void *head, size_t size);

#endif
