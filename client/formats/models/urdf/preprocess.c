#include "client/formats/models/urdf/preprocess.h"

#include "client/formats/models/common/decode.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NAME_CHARACTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-.:"

enum {
    ENCODING_SIZE = 41
};

static bool starts(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Returns the position after the first `mark`, or NULL. It avoids strstr, which may scan the whole
 * text at each call. */
static char *past(char *text, const char *mark) {
    for (; *text; text++)
        if (*text == *mark && starts(text, mark))
            return text + strlen(mark);
    return NULL;
}

/* Returns the position after the ">" of a tag or the "[" of a DOCTYPE's internal subset, or NULL.
 */
static char *past_tag(char *text) {
    char quote = '\0';
    for (; *text; text++) {
        if (*text == quote)
            quote = '\0';
        else if (!quote && (*text == '"' || *text == '\''))
            quote = *text;
        else if (!quote && (*text == '>' || *text == '['))
            return text + 1;
    }
    return NULL;
}

static void blank(char *from, const char *to) {
    for (; from < to; from++)
        if (*from != '\n' && *from != '\r')
            *from = ' ';
}

static void read_encoding(const char *from, const char *to, char encoding[ENCODING_SIZE]) {
    char declaration[128];
    snprintf(declaration, sizeof declaration, "%.*s", (int)(to - from < 127 ? to - from : 127),
             from);
    const char *key = strstr(declaration, "encoding");
    if (key)
        sscanf(key, "encoding =%*[ '\"]%40[-A-Za-z0-9_]", encoding);
}

/* Returns the end of the markup, or NULL if it is not closed, which expat then reports. */
static char *preprocess_markup(char *start, char encoding[ENCODING_SIZE]) {
    if (starts(start, "<![CDATA["))
        return past(start, "]]>");
    bool comment = starts(start, "<!--"), instruction = start[1] == '?';
    char *end = comment       ? past(start + 4, "-->")
                : instruction ? past(start, "?>")
                              : past_tag(start);
    if (end && starts(start, "<?xml "))
        read_encoding(start, end, encoding);
    /* Given a DTD that it does not read, expat would drop unknown entities silently. */
    if (end && (comment || instruction || (starts(start, "<!DOCTYPE") && end[-1] == '>')))
        blank(start, end);
    return end;
}

/* True if `text` starts with "&name;" or "&#number;". */
static bool is_reference(const char *text) {
    const char *end = text + 1 + (text[1] == '#');
    const char *name = end;
    while ((unsigned char)*end >= 0x80 || (*end && strchr(NAME_CHARACTERS, *end)))
        end++;
    return end > name && *end == ';';
}

/* Returns the next "&" that is not a reference and not in a CDATA section, or NULL. */
static char *find_bare_ampersand(char *text) {
    while (text && *text && (*text != '&' || is_reference(text)))
        text = *text == '<' && starts(text, "<![CDATA[") ? past(text, "]]>") : text + 1;
    return text && *text ? text : NULL;
}

/* Takes ownership of `text`. */
static char *escape_ampersands(model *m, char *text) {
    char *first = find_bare_ampersand(text);
    if (!first)
        return text;
    model_warn(m, NULL, "line %zu: a bare \"&\" is read as \"&amp;\"",
               1 + model_count_lines(text, (size_t)(first - text)));
    size_t size = strlen(text) + 1;
    for (char *at = first; at; at = find_bare_ampersand(at + 1))
        size += strlen("amp;");
    char *escaped = malloc(size), *out = escaped, *rest = text;
    for (char *at = first; escaped && at; rest = at + 1, at = find_bare_ampersand(rest))
        out = stpcpy(mempcpy(out, rest, (size_t)(at - rest)), "&amp;");
    if (escaped)
        memcpy(out, rest, strlen(rest) + 1);
    else
        model_out_of_memory(m);
    free(text);
    return escaped;
}

char *urdf_preprocess(model *m, const char *text) {
    char *copy = strdup(text);
    if (!copy) {
        model_out_of_memory(m);
        return NULL;
    }
    char encoding[ENCODING_SIZE] = "";
    for (char *at = copy; at && *at;)
        at = *at == '<' ? preprocess_markup(at, encoding) : at + 1;
    copy = model_to_utf8(m, copy, encoding);
    return copy ? escape_ampersands(m, copy) : NULL;
}
