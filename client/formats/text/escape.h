/* Escapes untrusted text, so that a terminal or a parser never reads it as a command. */
#ifndef CLIENT_FORMATS_TEXT_ESCAPE_H
#define CLIENT_FORMATS_TEXT_ESCAPE_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Prints text for a terminal or a log. Control characters, and invisible ones that reorder or break
 * a line, become \uXXXX; bytes that are not UTF-8 become \xXX. */
void text_put_safe(FILE *out, const char *text);
/* Returns how many columns text_put_safe fills, as far as LC_CTYPE knows the characters. */
size_t text_safe_width(const char *text);

/* Prints a quoted JSON string, which is safe for a terminal too. Bytes that are not UTF-8 become
 * U+FFFD.
 */
void text_put_json(FILE *out, const char *text);

/* Prints the inside of a quoted Graphviz label. Graphviz then draws it as text_put_safe would show
 * it. */
void text_put_dot(FILE *out, const char *text);

#endif
