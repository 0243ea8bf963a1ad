#include "core/base/name.h"

#include "core/base/error.h"
#include "core/base/utf8.h"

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
