#include "client/formats/models/urdf/attribute.h"

#include "client/formats/models/urdf/xacro.h"
#include "client/formats/text/number.h"

#include <string.h>

#define SPACE " \t\r\n"

const char *urdf_required(model *m, const char *place, const urdf_element *element,
                          const char *key) {
    const char *value = urdf_attribute(element, key);
    if (!value)
        model_fail(m, place, "<%s> lacks the attribute \"%s\"", element->name, key);
    else if (xacro_in_value(value))
        xacro_refuse(m, place, value);
    else
        return value;
    return NULL;
}

const char *urdf_name(model *m, const char *place, const urdf_element *element, const char *key) {
    const char *value = urdf_required(m, place, element, key);
    return value ? model_name(m, place, value) : NULL;
}

bool urdf_parse_numbers(const char *text, bool commas, double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text += strspn(text, SPACE);
        size_t length = strcspn(text, SPACE);
        bool comma = commas && i + 1 < count;
        if (comma && (length == 0 || text[length - 1] != ','))
            return false;
        if (!text_parse_number(text, length - comma, &numbers[i]))
            return false;
        text += length;
    }
    return text[strspn(text, SPACE)] == '\0';
}
