#include "client/formats/models/urdf/element.h"

#include <string.h>

const char *urdf_attribute(const urdf_element *element, const char *key) {
    for (const char **pair = element->attributes; *pair; pair += 2)
        if (strcmp(pair[0], key) == 0)
            return pair[1];
    return NULL;
}

bool urdf_is_one_of(const char *name, const char *const *names) {
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}
