#include "client/formats/text/escape.h"

#include "core/base/utf8.h"

#include <stdbool.h>
#include <string.h>
#include <wchar.h>

/* Returns true for control characters, bidirectional marks, line and paragraph separators, and
 * zero-width spaces. */
static bool needs_escape(uint32_t c) {
    return c < 0x20 || (c >= 0x7f && c <= 0x9f) || c == 0x61c || c == 0x200b || c == 0x200e ||
           c == 0x200f || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2060 && c <= 0x2069) ||
           c == 0xfeff;
}

/* How the text's first character is shown. */
typedef struct glyph {
    char shown[8];
    size_t length; /* of the character in the text */
    size_t width;
} glyph;

static glyph glyph_at(const char *text) {
    uint32_t character;
    glyph next = {.length = utf8_decode(text, &character)};
    if (next.length == 0) {
        next.length = 1;
        next.width = (size_t)snprintf(next.shown, sizeof next.shown, "\\x%02x", character & 0xff);
    } else if (needs_escape(character)) {
        next.width = (size_t)snprintf(next.shown, sizeof next.shown, "\\u%04x", character & 0xffff);
    } else {
        int width = wcwidth((wchar_t)character);
        next.width = width < 0 ? 1 : (size_t)width;
        memcpy(next.shown, text, next.length);
    }
    return next;
}

void text_put_safe(FILE *out, const char *text) {
    while (*text) {
        glyph next = glyph_at(text);
        fputs(next.shown, out);
        text += next.length;
    }
}

size_t text_safe_width(const char *text) {
    size_t width = 0;
    while (*text) {
        glyph next = glyph_at(text);
        width += next.width;
        text += next.length;
    }
    return width;
}

void text_put_json(FILE *out, const char *text) {
    putc('"', out);
    while (*text) {
        glyph next = glyph_at(text);
        if (*text == '"' || *text == '\\')
            putc('\\', out);
        fputs(strncmp(next.shown, "\\x", 2) == 0 ? "\\ufffd" : next.shown, out);
        text += next.length;
    }
    putc('"', out);
}

void text_put_dot(FILE *out, const char *text) {
    while (*text) {
        glyph next = glyph_at(text);
        if (next.shown[0] == '"' || next.shown[0] == '\\')
            putc('\\', out);
        /* Graphviz reads entities even in plain labels. */
        fputs(*text == '&' ? "&amp;" : next.shown, out);
        text += next.length;
    }
}
