#include "client/formats/tables/words.h"

#include <string.h>

static bool is_upper(char c) {
    return c >= 'A' && c <= 'Z';
}

static bool is_lower(char c) {
    return c >= 'a' && c <= 'z';
}

static bool is_word_byte(char c) {
    return is_upper(c) || is_lower(c) || (c >= '0' && c <= '9') || (unsigned char)c >= 0x80;
}

void words_from_text(const char *text, size_t length, char *words, size_t size) {
    size_t end = 0;
    for (size_t i = 0; i < length && end + 2 < size; i++) {
        if (!is_word_byte(text[i]))
            continue;
        if (end > 0 && (!is_word_byte(text[i - 1]) || (is_lower(text[i - 1]) && is_upper(text[i]))))
            words[end++] = ' ';
        words[end++] = (char)(is_upper(text[i]) ? text[i] - 'A' + 'a' : text[i]);
    }
    words[end] = '\0';
}

const char *words_next(const char *words) {
    words += strcspn(words, " ");
    return words + (*words == ' ');
}

const char *words_last(const char *words) {
    const char *space = strrchr(words, ' ');
    return space ? space + 1 : words;
}

bool words_contain(const char *list, const char *word) {
    size_t length = strcspn(word, " ");
    for (; *list; list = words_next(list))
        if (strncmp(list, word, length) == 0 && (list[length] == ' ' || !list[length]))
            return true;
    return false;
}

bool words_contain_any(const char *list, const char *words) {
    while (*words && !words_contain(list, words))
        words = words_next(words);
    return *words != '\0';
}

bool words_contain_all(const char *list, const char *words) {
    while (*words && words_contain(list, words))
        words = words_next(words);
    return *words == '\0';
}
