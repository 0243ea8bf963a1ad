#include "client/formats/models/urdf/xacro.h"

#include "client/formats/models/urdf/element.h"

#include <string.h>

#define PREFIX "xacro:"

static bool has_prefix(const char *name) {
    return strncmp(name, PREFIX, strlen(PREFIX)) == 0;
}

/* Early versions of xacro accepted these without the prefix. */
bool xacro_is_element(const char *name) {
    static const char *const unprefixed[] = {"macro", "include", "insert_block", NULL};
    return has_prefix(name) || urdf_is_one_of(name, unprefixed);
}

bool xacro_is_leftover(const char *name, const char **attributes) {
    static const char *const directives[] = {"macro", "include", "insert_block", "if", "unless",
                                             "call",  "element", "attribute",    NULL};
    if (!has_prefix(name) || urdf_is_one_of(name + strlen(PREFIX), directives))
        return false;
    for (const char **pair = attributes; *pair; pair += 2)
        if (xacro_in_value(pair[1]))
            return false;
    return true;
}

bool xacro_in_value(const char *value) {
    return strstr(value, "${") || strstr(value, "$(");
}

bool xacro_refuse(model *m, const char *place, const char *what) {
    return model_fail(m, place,
                      "\"%.200s\" is xacro that has not been expanded; run: "
                      "xacro FILE | frametree load -",
                      what);
}
