#include "client/formats/models/common/decode.h"

#include "core/base/encoding.h"
#include "core/base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

char model_first_character(const char *text) {
    return text[strspn(text, " \t\r\n")];
}

size_t model_count_lines(const char *text, size_t length) {
    size_t lines = 0;
    for (size_t i = 0; i < length; i++)
        lines += text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    return lines;
}

/* Converts to UTF-8 from any encoding that iconv knows. An incomplete last character is dropped. */
static char *convert(model *m, const char *encoding, const void *bytes, size_t *size) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        model_fail(m, NULL, "the encoding \"%s\" is unknown; save the file as UTF-8", encoding);
        return NULL;
    }
    size_t left = *size, room = 4 * *size;
    char *text = calloc(*size + 1, 4), *in = (char *)bytes, *out = text;
    if (!text) {
        model_out_of_memory(m);
    } else if (iconv(converter, &in, &left, &out, &room) == (size_t)-1 && errno != EINVAL) {
        model_fail(m, NULL, "line %zu: the text is not valid %s",
                   1 + model_count_lines(text, (size_t)(out - text)), encoding);
        free(text);
        text = NULL;
    } else {
        *size = (size_t)(out - text);
    }
    iconv_close(converter);
    return text;
}

/* Returns iconv's name for the encoding if the text is UTF-16 or UTF-32, and otherwise NULL. */
static const char *wide_encoding(const void *bytes, size_t size) {
    text_encoding found = encoding_detect(bytes, size);
    if (size < 4 || found.unit == 1)
        return NULL;
    if (found.unit == 2)
        return found.big_endian ? "UTF-16BE" : "UTF-16LE";
    return found.big_endian ? "UTF-32BE" : "UTF-32LE";
}

static char *copy(model *m, const void *bytes, size_t size) {
    char *text = calloc(size + 1, 1);
    if (!text)
        model_out_of_memory(m);
    else if (size > 0)
        memcpy(text, bytes, size);
    return text;
}

char *model_decode(model *m, const void *bytes, size_t size) {
    const char *encoding = wide_encoding(bytes, size);
    char *text = encoding ? convert(m, encoding, bytes, &size) : copy(m, bytes, size);
    if (!text)
        return NULL;

    size_t start = 0, end = size;
    while (strncmp(text + start, UTF8_BYTE_ORDER_MARK, 3) == 0)
        start += 3;
    while (end > start && (text[end - 1] == '\0' || strchr("\x1a \t\r\n", text[end - 1])))
        end--;
    memmove(text, text + start, end - start);
    text[end - start] = '\0';
    if (strlen(text) == end - start)
        return text;
    model_fail(m, NULL, "line %zu holds a NUL byte, so this is not a text file",
               1 + model_count_lines(text, strlen(text)));
    free(text);
    return NULL;
}

static const char *first_not_utf8(const char *text) {
    uint32_t character = 0;
    for (size_t length = 0; *text; text += length) {
        length = utf8_decode(text, &character);
        if (length == 0)
            return text;
    }
    return NULL;
}

char *model_to_utf8(model *m, char *text, const char *declared) {
    const char *invalid = first_not_utf8(text);
    if (!invalid)
        return text;
    if (!*declared || strncasecmp(declared, "utf", 3) == 0) {
        declared = "WINDOWS-1252";
        model_warn(m, NULL, "line %zu is not UTF-8, so the file is read as Latin-1 (Windows-1252)",
                   1 + model_count_lines(text, (size_t)(invalid - text)));
    }
    size_t size = strlen(text);
    char *converted = convert(m, declared, text, &size);
    free(text);
    return converted;
}
