/* The file that `frametree export` writes, as docs/reference/files.md describes it. Every version
 * that was ever written must stay readable. */
#ifndef CLIENT_FORMATS_MODELS_EXPORT_EXPORT_H
#define CLIENT_FORMATS_MODELS_EXPORT_EXPORT_H

#include "client/formats/models/common/file.h"
#include "client/formats/models/common/model.h"

#include <stdio.h>

#define EXPORT_FORMAT "frametree"
#define EXPORT_VERSION 1

/* Writes the frames in the order of their names, one on each line. It fails only for lack of
 * memory: the caller checks the stream. */
bool export_write(model *m, FILE *out);

/* True if the file is meant as an export, even if it is not a valid one. */
bool export_recognise(const model_file *file);
/* Fills an empty model and validates it. */
bool export_read(model *m, const model_file *file);

#endif
