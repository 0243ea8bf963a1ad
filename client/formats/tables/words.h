/* Lower-case words with one space between them. Titles and vocabularies both have this form. */
#ifndef CLIENT_FORMATS_TABLES_WORDS_H
#define CLIENT_FORMATS_TABLES_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Splits at punctuation and before a capital that follows a small letter, so "pose.posX" becomes
 * "pose pos x". What does not fit is cut off. */
void words_from_text(const char *text, size_t length, char *words, size_t size);

/* Returns true if the first word of `word` is in `list`. */
bool words_contain(const char *list, const char *word);
/* Returns true if any of `words` is in `list`. */
bool words_contain_any(const char *list, const char *words);
/* Returns true if each of `words` is in `list`. */
bool words_contain_all(const char *list, const char *words);

/* Returns the words after the first one. */
const char *words_next(const char *words);
const char *words_last(const char *words);

#endif
