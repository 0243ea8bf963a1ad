#include "core/tree/name.h"

#include "core/tree/error.h"

#include <stdio.h>

/* The length of the character at `text`; 0 for a control character or for malformed UTF-8. */
static size_t printable_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return bytes[0] >= 0x20 && bytes[0] != 0x7f;
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4)
        return 0;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const uint32_t least[] = {[2] = 0xa0, [3] = 0x800, [4] = 0x10000};
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least[length] && code <= 0x10ffff && !surrogate ? length : 0;
}

ftree_status name_check(const char *name, const char *role, ftree_error *error) {
    if (!name || !*name)
        return error_set(error, FTREE_INVALID, NULL, "the %s needs a name", role);
    if (strlen(name) > FTREE_NAME_MAX)
        return error_set(error, FTREE_INVALID, NULL,
                         "the %s '%.40s...' has a name of %zu bytes; at most %d are allowed", role,
                         name, strlen(name), FTREE_NAME_MAX);
    for (const char *at = name; *at;) {
        size_t length = printable_length(at);
        if (length == 0)
            return error_set(error, FTREE_INVALID, NULL,
                             "the %s '%s' needs a name in UTF-8 without control characters", role,
                             name);
        at += length;
    }
    return FTREE_OK;
}

void text_make_printable(char *out, size_t size, const char *text) {
    size_t used = 0;
    while (*text) {
        size_t length = printable_length(text);
        size_t written = length ? length : sizeof "\\xNN" - 1;
        if (used + written >= size)
            break;
        if (length)
            memcpy(out + used, text, length);
        else
            snprintf(out + used, size - used, "\\x%02x", (unsigned char)*text);
        used += written;
        text += length ? length : 1;
    }
    out[used] = '\0';
}
