/* Values out of parsed JSON. Each reader leaves its output alone where the key is absent or null,
 * and fails with the key's name where the value has another type. */
#ifndef CLIENT_FORMATS_MODELS_EXPORT_VALUES_H
#define CLIENT_FORMATS_MODELS_EXPORT_VALUES_H

#include "client/formats/models/model.h"

#include <jansson.h>

/* An object, and where to report what is wrong in it. */
typedef struct values {
    model *model;
    const char *place;
    json_t *object;
} values;

/* NULL where the key is absent or null. */
json_t *values_get(const values *v, const char *key);

bool values_flag(const values *v, const char *key, bool *flag);
bool values_number(const values *v, const char *key, double *number);
bool values_numbers(const values *v, const char *key, double *numbers, size_t count);
/* Borrowed from the object. */
bool values_text(const values *v, const char *key, const char **text);
/* From the keys translation, rotation and scale, each the identity where it is absent. */
bool values_trs(const values *v, ftree_trs *trs);

/* False unless `array` holds exactly `count` numbers. */
bool values_unpack(const json_t *array, double *numbers, size_t count);

#endif
