#include "proto/wire/text_file.h"

#include "core/base/encoding.h"
#include "core/base/error.h"
#include "core/base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool narrow(const char *bytes, size_t size, text_encoding encoding, char *out) {
    if (size % encoding.unit != 0)
        return false;
    for (size_t at = encoding.has_mark ? encoding.unit : 0; at < size; at += encoding.unit) {
        uint32_t code = encoding_unit(bytes + at, encoding);
        uint32_t next =
            encoding.unit == 2 && at + 2 < size ? encoding_unit(bytes + at + 2, encoding) : 0;
        if (code >> 10 == 0xd800 >> 10 && next >> 10 == 0xdc00 >> 10) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            at += 2;
        }
        if (code == 0 || code > 0x10ffff || code >> 11 == 0xd800 >> 11)
            return false;
        out += utf8_encode(code, out);
    }
    *out = '\0';
    return true;
}

bool text_decode(const char *bytes, size_t size, char *text) {
    text_encoding encoding = encoding_detect(bytes, size);
    if (encoding.unit > 1)
        return narrow(bytes, size, encoding, text);
    size_t mark = size >= 3 && memcmp(bytes, UTF8_BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
    memcpy(text, bytes + mark, size - mark);
    text[size - mark] = '\0';
    return strlen(text) == size - mark;
}

/* Returns 0, or an errno. */
static int read_bytes(const char *path, char *bytes, size_t room, size_t *size) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return errno;
    *size = fread(bytes, 1, room, file);
    int failure = ferror(file) ? errno : 0;
    fclose(file);
    return failure;
}

ftree_status text_file_read(const char *path, const char *kind, size_t limit, char **text,
                            ftree_error *error) {
    *text = NULL;
    char *bytes = malloc(limit + 1), *decoded = NULL;
    if (!bytes)
        return error_no_memory(error);
    size_t size = 0;
    int failure = read_bytes(path, bytes, limit + 1, &size);
    ftree_status status = FTREE_OK;
    if (failure)
        status = error_set(error, FTREE_INVALID, NULL, "cannot read the %s %s: %s", kind, path,
                           strerror(failure));
    else if (size > limit)
        status = error_set(error, FTREE_INVALID, NULL, "the %s %s has more than %zu bytes", kind,
                           path, limit);
    else if (!(decoded = malloc(2 * size + 1)))
        status = error_no_memory(error);
    else if (!text_decode(bytes, size, decoded))
        status = error_set(error, FTREE_INVALID, NULL, "the %s %s is not text", kind, path);
    explicit_bzero(bytes, size);
    free(bytes);
    if (status == FTREE_OK)
        *text = decoded;
    else
        free(decoded);
    return status;
}

void text_file_free(char *text) {
    if (text)
        explicit_bzero(text, strlen(text));
    free(text);
}
