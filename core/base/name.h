/* Names of frames and joints: 1 to 255 bytes of UTF-8 without control characters. */
#ifndef CORE_BASE_NAME_H
#define CORE_BASE_NAME_H

#include <frametree/error.h>

#include <string.h>

static inline const char *name_trim(const char *name) {
    while (*name == '/')
        name++;
    return name;
}

/* `name` is trimmed, or NULL. `role` says in the message what it names: "frame", "parent". */
ftree_status name_check(const char *name, const char *role, ftree_error *error);

#endif
