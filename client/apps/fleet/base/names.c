#include "client/apps/fleet/base/names.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    SUFFIX_LENGTH = 17 /* ~ and 16 hexadecimal digits */
};

bool owner_name_parse(const char *text, char end, owner_name *name) {
    size_t length =
        strspn(text, "-_0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz");
    if (length == 0 || length > OWNER_NAME_MAX || text[length] != end)
        return false;
    memcpy(name->text, text, length);
    name->text[length] = '\0';
    return true;
}

imported_name name_import(const char *owner, const char *name) {
    imported_name full;
    if (snprintf(full.text, sizeof full.text, "%s/%s", owner, name) <= FTREE_NAME_MAX)
        return full;
    size_t kept = FTREE_NAME_MAX - SUFFIX_LENGTH;
    while ((full.text[kept] & 0xc0) == 0x80) /* Do not cut a UTF-8 character in two. */
        kept--;
    snprintf(full.text + kept, SUFFIX_LENGTH + 1, "~%016" PRIx64, stable_hash(name, strlen(name)));
    return full;
}

uint64_t stable_hash(const void *bytes, size_t size) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)bytes)[i]) * 0x100000001b3U;
    return hash;
}
