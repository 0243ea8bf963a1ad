#include "proto/wire/token.h"

#include "core/base/encoding.h"
#include "core/base/error.h"
#include "core/base/utf8.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define WHITE_SPACE " \t\r\n\v\f"

/* PowerShell's > writes UTF-16. Returns the new size. A character that is not ASCII becomes a NUL,
 * so that the file is refused. */
static size_t narrow_if_utf16(char *bytes, size_t size) {
    text_encoding encoding = encoding_detect(bytes, size);
    if (encoding.unit != 2 || !encoding.has_mark || size % 2 != 0)
        return size;
    for (size_t at = 2; at < size; at += 2) {
        char low = bytes[at + encoding.big_endian], high = bytes[at + !encoding.big_endian];
        bytes[at / 2 - 1] = (char)(high || low & 0x80 ? '\0' : low);
    }
    return size / 2 - 1;
}

ftree_status token_read(const char *path, wire_token *token, ftree_error *error) {
    char bytes[4 * TOKEN_MAX];
    FILE *file = fopen(path, "rbe");
    size_t size = file ? fread(bytes, 1, sizeof bytes - 1, file) : 0;
    int failure = !file || ferror(file) ? errno : 0;
    if (file)
        fclose(file);
    if (failure)
        return error_set(error, FTREE_INVALID, NULL, "cannot read the token file %s: %s", path,
                         strerror(failure));
    size = narrow_if_utf16(bytes, size);
    bytes[size] = '\0';

    const char *start = bytes + (strncmp(bytes, UTF8_BYTE_ORDER_MARK, 3) == 0 ? 3 : 0);
    start += strspn(start, WHITE_SPACE);
    size_t length = strlen(start);
    while (length > 0 && strchr(WHITE_SPACE, start[length - 1]))
        length--;
    if (length == 0 || length > TOKEN_MAX || strlen(bytes) != size || size == sizeof bytes - 1)
        return error_set(error, FTREE_INVALID, NULL,
                         "the token file %s must hold a token: 1 to %d bytes of UTF-8 text", path,
                         TOKEN_MAX);
    *token = (wire_token){0};
    memcpy(token->text, start, length);
    return FTREE_OK;
}

bool token_matches(const wire_token *token, const char *given) {
    wire_token padded = {0};
    memcpy(padded.text, given, strnlen(given, sizeof padded.text));
    volatile unsigned difference = token->text[0] == '\0';
    for (size_t i = 0; i < sizeof padded.text; i++)
        difference |= (unsigned char)(token->text[i] ^ padded.text[i]);
    return difference == 0;
}
