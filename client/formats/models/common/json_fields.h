/* Reads the fields of a parsed JSON object. Each function leaves its output unchanged if the key is
 * absent or null, and fails with the key's name if the value has another type. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_JSON_FIELDS_H
#define CLIENT_FORMATS_MODELS_COMMON_JSON_FIELDS_H

#include "client/formats/models/common/model.h"

#include <jansson.h>

/* An object, with the model and the place that its errors are reported to. */
typedef struct json_fields {
    model *model;
    const char *place;
    json_t *object;
} json_fields;

/* NULL where the key is absent or null. */
json_t *fields_get(const json_fields *v, const char *key);

bool fields_flag(const json_fields *v, const char *key, bool *flag);
bool fields_number(const json_fields *v, const char *key, double *number);
/* Reads a whole number from 0 to 2^53. */
bool fields_size(const json_fields *v, const char *key, size_t *size);
bool fields_numbers(const json_fields *v, const char *key, double *numbers, size_t count);
/* The text is borrowed from the object. */
bool fields_text(const json_fields *v, const char *key, const char **text);
/* Reads the keys translation, rotation and scale. An absent one is the identity. */
bool fields_trs(const json_fields *v, ftree_trs *trs);

/* False unless `array` holds exactly `count` numbers. */
bool fields_unpack(const json_t *array, double *numbers, size_t count);

#endif
