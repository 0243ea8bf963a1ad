/* Reads the values of attributes. */
#ifndef CLIENT_FORMATS_MODELS_URDF_ATTRIBUTE_H
#define CLIENT_FORMATS_MODELS_URDF_ATTRIBUTE_H

#include "client/formats/models/common/model.h"
#include "client/formats/models/urdf/element.h"

/* Returns the attribute `key`, and fails if it is absent or holds xacro. */
const char *urdf_required(model *m, const char *place, const urdf_element *element,
                          const char *key);
/* Does the same, and makes the value a name of the model. */
const char *urdf_name(model *m, const char *place, const urdf_element *element, const char *key);

/* Returns false unless `text` is exactly `count` numbers. With `commas` it reads "0.07, 0, -0.69",
 * where a comma before white space cannot be a decimal mark. */
bool urdf_parse_numbers(const char *text, bool commas, double *numbers, size_t count);

#endif
