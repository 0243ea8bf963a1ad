/* An XML element of a URDF file, as the parser reports its start. */
#ifndef CLIENT_FORMATS_MODELS_URDF_ELEMENT_H
#define CLIENT_FORMATS_MODELS_URDF_ELEMENT_H

#include <stdbool.h>
#include <stddef.h>

typedef struct urdf_element {
    const char *name;
    const char **attributes; /* name, value, name, value, ..., NULL */
    size_t line;
    unsigned long minor_version; /* of the file's URDF */
} urdf_element;

/* Returns NULL if the attribute is absent. */
const char *urdf_attribute(const urdf_element *element, const char *key);
/* `names` ends with NULL. */
bool urdf_is_one_of(const char *name, const char *const *names);

#endif
