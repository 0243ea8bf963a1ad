#include "client/formats/models/urdf/version.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool urdf_read_version(model *m, const char *place, const char *text, unsigned long *minor) {
    *minor = 0;
    if (!text)
        return true;
    char *end = (char *)text + strspn(text, " ");
    bool has_major = isdigit((unsigned char)*end);
    if (has_major && strtoul(end, &end, 10) != 1)
        return model_fail(m, place, "the URDF version is %.40s, and only versions 1.x are read",
                          text);
    bool has_minor = has_major && end[0] == '.' && isdigit((unsigned char)end[1]);
    if (has_minor)
        *minor = strtoul(end + 1, &end, 10);
    if (!has_minor || end[strspn(end, " ")] != '\0' || *minor > URDF_MINOR_NEWEST) {
        *minor = *minor < URDF_MINOR_NEWEST ? *minor : URDF_MINOR_NEWEST;
        model_warn(m, place, "the URDF version \"%.40s\" is unknown, and is read as 1.%lu", text,
                   *minor);
    }
    return true;
}
