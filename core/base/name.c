#include "core/base/name.h"

#include "core/base/error.h"
#include "core/base/utf8.h"

#include <stdlib.h>

ftree_status name_check(const char *name, const char *role, ftree_error *error) {
    if (!name || !*name)
        return error_set(error, FTREE_INVALID, NULL, "the %s needs a name", role);
    if (strlen(name) > FTREE_NAME_MAX)
        return error_set(error, FTREE_INVALID, NULL,
                         "the %s '%.40s...' has a name of %zu bytes; at most %d are allowed", role,
                         name, strlen(name), FTREE_NAME_MAX);
    for (const char *at = name; *at;) {
        size_t length = utf8_printable_length(at);
        if (length == 0)
            return error_set(error, FTREE_INVALID, NULL,
                             "the %s '%s' needs a name in UTF-8 without control characters", role,
                             name);
        at += length;
    }
    return FTREE_OK;
}

ftree_status name_list_copy(const char *const *names, size_t count, const char *role,
                            const char ***copy, ftree_error *error) {
    size_t bytes = count * sizeof **copy;
    for (size_t i = 0; i < count; i++) {
        if (name_check(names && names[i] ? name_trim(names[i]) : NULL, role, error) != FTREE_OK ||
            !names || !names[i])
            return FTREE_INVALID;
        bytes += strlen(names[i]) + 1;
    }
    if (!(*copy = malloc(bytes + 1)))
        return error_no_memory(error);
    char *text = (char *)(*copy + count);
    for (size_t i = 0; i < count; i++) {
        (*copy)[i] = text;
        text = stpcpy(text, name_trim(names[i])) + 1;
    }
    return FTREE_OK;
}
