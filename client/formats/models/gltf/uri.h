/* Decodes the URIs of glTF buffers. The caller frees each result. */
#ifndef CLIENT_FORMATS_MODELS_GLTF_URI_H
#define CLIENT_FORMATS_MODELS_GLTF_URI_H

#include "client/formats/models/common/model.h"

bool uri_is_data(const char *uri);
/* Returns the bytes of a base64 data URI. */
uint8_t *uri_decode_data(model *m, const char *place, const char *uri, size_t *size);
/* Returns the real path of the file that `uri` names relative to the file `base`. It fails if the
 * URI has a scheme, or if the file is not in the folder of `base` or below it. */
char *uri_resolve_file(model *m, const char *place, const char *uri, const char *base);

#endif
