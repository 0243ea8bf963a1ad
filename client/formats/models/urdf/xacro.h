/* Recognises xacro that has not been expanded. */
#ifndef CLIENT_FORMATS_MODELS_URDF_XACRO_H
#define CLIENT_FORMATS_MODELS_URDF_XACRO_H

#include "client/formats/models/common/model.h"

/* True if the value of an attribute holds a substitution. */
bool xacro_in_value(const char *value);
bool xacro_is_element(const char *name);
/* True for a child of <robot> that an expanded file can contain: a call of a macro, or a property.
 * Nothing in the file can define that macro, because definitions and includes are not leftovers. */
bool xacro_is_leftover(const char *name, const char **attributes);

/* Returns false. `what` is the element or the value that was found. */
bool xacro_refuse(model *m, const char *place, const char *what);

#endif
