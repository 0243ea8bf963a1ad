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

/* Checks a name that has been through name_trim, or NULL. `role` is what the message calls it, such
 * as "frame" or "parent". */
ftree_status name_check(const char *name, const char *role, ftree_error *error);

/* Checks the names, and copies them without their leading slashes. The list and its names are one
 * allocation, which the caller frees. */
ftree_status name_list_copy(const char *const *names, size_t count, const char *role,
                            const char ***copy, ftree_error *error);

#endif
