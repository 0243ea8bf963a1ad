/* The file that `frametree export` writes, as docs/files.md describes it. Every version that was
 * ever written must stay readable. */
#ifndef CLIENT_FORMATS_MODELS_EXPORT_EXPORT_H
#define CLIENT_FORMATS_MODELS_EXPORT_EXPORT_H

#include "client/formats/models/model.h"

#include <stdio.h>

#define EXPORT_FORMAT "frametree"
#define EXPORT_VERSION 1

/* Writes the frames in the order of their names, one a line. It fails only for lack of memory: the
 * caller checks the stream. */
bool export_write(model *m, FILE *out);

/* True if this JSON is meant as an export, sound or not. */
bool export_recognise(const char *text);
/* Fills an empty model and finishes it. `text` is from model_decode. */
bool export_read(model *m, const char *text);

#endif
