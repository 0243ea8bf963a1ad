#include "client/formats/models/gltf/uri.h"

#include <ctype.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool uri_is_data(const char *uri) {
    return strncasecmp(uri, "data:", 5) == 0;
}

/* Returns -1 for a character that is not a base64 digit. */
static int base64_digit(char c) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const char *found = strchr(digits, c);
    return found ? (int)(found - digits) : -1;
}

static bool decode_base64(const char *text, uint8_t *bytes, size_t *size) {
    unsigned bits = 0, count = 0;
    for (*size = 0; *text && *text != '='; text++) {
        int digit = base64_digit(*text);
        if (digit < 0 && strchr(" \r\n", *text))
            continue;
        if (digit < 0)
            return false;
        bits = (bits & 0xff) << 6 | (unsigned)digit;
        count += 6;
        if (count >= 8) {
            count -= 8;
            bytes[(*size)++] = (uint8_t)(bits >> count);
        }
    }
    return text[strspn(text, "= \r\n")] == '\0';
}

uint8_t *uri_decode_data(model *m, const char *place, const char *uri, size_t *size) {
    const char *comma = strchr(uri, ',');
    bool is_base64 = comma && comma - uri >= 7 && strncasecmp(comma - 7, ";base64", 7) == 0;
    uint8_t *bytes = malloc(strlen(uri));
    if (!bytes)
        model_out_of_memory(m);
    else if (is_base64 && decode_base64(comma + 1, bytes, size))
        return bytes;
    else
        model_fail(m, place, "its data URI is not valid base64");
    free(bytes);
    return NULL;
}

/* A "%" that starts no escape is kept, because some exporters do not encode names. */
static void percent_decode(char *text) {
    char *out = text;
    for (; *text; text++) {
        bool is_escape = *text == '%' && isxdigit((unsigned char)text[1]) &&
                         isxdigit((unsigned char)text[2]) && strncmp(text, "%00", 3) != 0;
        *out++ = (char)(is_escape ? strtol((char[]){text[1], text[2], '\0'}, NULL, 16) : *text);
        text += is_escape ? 2 : 0;
    }
    *out = '\0';
}

/* Both are real paths. */
static bool is_inside(const char *path, const char *folder) {
    size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    return strncmp(path, folder, length) == 0 && path[length] == '/';
}

static char *resolve_in_folder(model *m, const char *place, const char *uri, const char *folder) {
    char *joined = model_printf(m, "%s/%s", folder, uri);
    if (!joined)
        return NULL;
    percent_decode(joined + strlen(folder));
    char *path = realpath(joined, NULL);
    if (path && is_inside(path, folder))
        return path;
    if (path)
        model_fail(m, place, "\"%.200s\" is outside the file's folder, so it is not read", uri);
    else
        model_fail(m, place, "cannot open \"%.200s\": %s", uri, strerror(errno));
    free(path);
    return NULL;
}

char *uri_resolve_file(model *m, const char *place, const char *uri, const char *base) {
    if (uri[0] == '/' || uri[strcspn(uri, ":/")] == ':') {
        model_fail(m, place, "\"%.200s\" is not a relative path or a data URI, so it is not read",
                   uri);
        return NULL;
    }
    if (!base) {
        model_fail(m, place, "\"%.200s\" cannot be found from standard input; name the file", uri);
        return NULL;
    }
    char *copy = model_printf(m, "%s", base);
    char *folder = copy ? realpath(dirname(copy), NULL) : NULL;
    char *path = folder ? resolve_in_folder(m, place, uri, folder) : NULL;
    if (!folder)
        model_fail(m, place, "cannot find the file's folder: %s", strerror(errno));
    free(folder);
    return path;
}
