/* Decoding and encoding UTF-8. */
#ifndef CORE_BASE_UTF8_H
#define CORE_BASE_UTF8_H

#include <stddef.h>
#include <stdint.h>

#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"

/* Decodes one character of terminated text and returns its length in bytes. It returns 0 if the
 * bytes are not UTF-8, and `*character` is then the first byte. */
size_t utf8_decode(const char *text, uint32_t *character);
/* Returns how many bytes it wrote. It writes no terminator. */
size_t utf8_encode(uint32_t character, char bytes[4]);

/* Returns the length of the first character, or 0 if it is a control character or not UTF-8. */
size_t utf8_printable_length(const char *text);
/* Copies as much of `text` as fits, writing each byte that is not printable UTF-8 as \xNN. */
void text_make_printable(char *out, size_t size, const char *text);

#endif
