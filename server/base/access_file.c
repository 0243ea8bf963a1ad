#include "server/base/access_file.h"

#include "core/base/error.h"
#include "core/base/utf8.h"
#include "proto/wire/text_file.h"
#include "proto/wire/token.h"

#include <stdlib.h>

#define BLANKS " \t\v\f"
#define NO_BREAK_SPACE "\xc2\xa0"

/* ---- Each of these returns NULL, or what is wrong with the line ---- */

/* Cuts the next word out of the line. `*word` is NULL at the end, or where a comment starts. */
static const char *next_word(char **line, char **word) {
    char *start = *line + strspn(*line, BLANKS);
    *word = NULL;
    if (!*start || *start == '#')
        return NULL;
    bool quoted = *start == '"';
    char *end = start + quoted + strcspn(start + quoted, quoted ? "\"" : BLANKS);
    if (quoted && (!*end || (end[1] && !strchr(BLANKS, end[1]))))
        return "a word that starts with a double quote must end with one";
    *line = *end ? end + 1 : end;
    *end = '\0';
    *word = start + quoted;
    /* It looks like a separator, so the token could become part of the name, and be logged. */
    return quoted || !strstr(*word, NO_BREAK_SPACE)
               ? NULL
               : "there is a no-break space (U+00A0); separate the words with spaces or tabs";
}

/* A frame's name may hold a *, but one that is not quoted is more likely a mistake. */
static const char *add_pattern(access_file *self, char *word, bool is_quoted) {
    size_t length = strlen(word);
    frame_pattern pattern = {name_trim(word), length > 0 && word[length - 1] == '*'};
    if (pattern.is_prefix)
        word[length - 1] = '\0';
    if (!is_quoted && strchr(word, '*'))
        return "a * may only end a pattern, and spaces separate patterns; put double quotes around "
               "a name that holds a *";
    bool is_everything = pattern.is_prefix && !pattern.text[0];
    if (!is_everything && name_check(pattern.text, "pattern", NULL) != FTREE_OK)
        return "a pattern must have 1 to 255 bytes of UTF-8 without control characters";
    return array_push(&self->patterns, pattern) ? NULL : "out of memory";
}

static const char *add_rule(access_file *self, char *line, size_t number) {
    char *name, *token, *word;
    const char *fault = next_word(&line, &name);
    if (fault || !name || (fault = next_word(&line, &token)))
        return fault;
    if (name_check(name_trim(name), "client", NULL) != FTREE_OK)
        return "the name must have 1 to 255 bytes of UTF-8 without control characters";
    if (!token || !token[0])
        return "the token is missing; write NAME TOKEN [PATTERN...]";
    if (strlen(token) > TOKEN_MAX)
        return "a token has at most 1024 bytes";
    if (self->rules.count == MAX_ACCESS_CLIENTS)
        return "the file may have at most 10000 clients";
    size_t first = self->patterns.count;
    while (!fault && !(fault = next_word(&line, &word)) && word)
        fault = add_pattern(self, word, word[-1] == '"');
    access_rule rule = {{name_trim(name), NULL, self->patterns.count - first}, token, number};
    return fault || array_push(&self->rules, rule) ? fault : "out of memory";
}

/* ---- The file ---- */

static int compare_tokens(const void *left, const void *right) {
    return strcmp(((const access_rule *)left)->token, ((const access_rule *)right)->token);
}

/* The array of patterns has stopped growing, so the rules can point into it now. */
static ftree_status finish(access_file *self, const char *path, ftree_error *error) {
    access_rule *rules = self->rules.items;
    for (size_t i = 0, first = 0; i < self->rules.count; i++) {
        rules[i].guard.patterns = rules[i].guard.count ? &self->patterns.items[first] : NULL;
        first += rules[i].guard.count;
        guard_prepare(&rules[i].guard);
    }
    if (self->rules.count > 1)
        qsort(rules, self->rules.count, sizeof *rules, compare_tokens);
    for (size_t i = 1; i < self->rules.count; i++) {
        size_t a = rules[i - 1].line, b = rules[i].line;
        if (compare_tokens(&rules[i - 1], &rules[i]) == 0)
            return error_set(error, FTREE_INVALID, NULL,
                             "%s, line %zu: the token is the same as that of line %zu", path,
                             a < b ? b : a, a < b ? a : b);
    }
    return FTREE_OK;
}

static ftree_status add_rules(access_file *self, const char *path, ftree_error *error) {
    size_t number = 1;
    for (char *line = self->text, *next; *line; line = next, number++) {
        /* Files that were joined have a byte-order mark at the start of each. */
        line += strncmp(line, UTF8_BYTE_ORDER_MARK, 3) == 0 ? 3 : 0;
        char *end = line + strcspn(line, "\r\n");
        next = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
        *end = '\0';
        const char *fault = add_rule(self, line, number);
        if (fault)
            return error_set(error, FTREE_INVALID, NULL, "%s, line %zu: %s", path, number, fault);
    }
    return finish(self, path, error);
}

ftree_status access_file_parse(access_file *self, char *text, const char *path,
                               ftree_error *error) {
    *self = (access_file){.size = strlen(text)};
    self->text = text;
    ftree_status status = add_rules(self, path, error);
    if (status != FTREE_OK)
        access_file_free(self);
    return status;
}

ftree_status access_file_read(access_file *self, const char *path, ftree_error *error) {
    *self = (access_file){0};
    char *text;
    ftree_status status = text_file_read(path, "access file", MAX_ACCESS_BYTES, &text, error);
    return status == FTREE_OK ? access_file_parse(self, text, path, error) : status;
}

void access_file_free(access_file *self) {
    if (self->text)
        explicit_bzero(self->text, self->size);
    free(self->text);
    free(self->rules.items);
    free(self->patterns.items);
    *self = (access_file){0};
}

const access_rule *access_file_find(const access_file *self, const char *token) {
    wire_token given = {0};
    memcpy(given.text, token, strnlen(token, sizeof given.text));
    const access_rule *found = NULL;
    for (size_t i = 0; i < self->rules.count; i++) {
        const char *right = self->rules.items[i].token;
        volatile unsigned difference = 0;
        for (size_t at = 0, length = strlen(right); at <= length; at++)
            difference |= (unsigned char)(right[at] ^ given.text[at]);
        found = difference == 0 ? &self->rules.items[i] : found;
    }
    return found;
}

const access_rule *access_file_find_known(const access_file *self, const char *token) {
    return self->rules.count == 0 ? NULL
                                  : bsearch(&(access_rule){.token = token}, self->rules.items,
                                            self->rules.count, sizeof(access_rule), compare_tokens);
}
