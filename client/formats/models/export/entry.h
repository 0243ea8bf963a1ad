#ifndef CLIENT_FORMATS_MODELS_EXPORT_ENTRY_H
#define CLIENT_FORMATS_MODELS_EXPORT_ENTRY_H

#include "client/formats/models/common/json_fields.h"

/* Adds one item of an export's "frames", which starts on `line`, to the model. */
bool export_read_entry(model *m, json_t *entry, size_t line);

#endif
