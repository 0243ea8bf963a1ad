/* Tells UTF-16 and UTF-32 from 8-bit text by a file's first bytes. */
#ifndef CORE_BASE_ENCODING_H
#define CORE_BASE_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct text_encoding {
    size_t unit; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian;
    bool has_mark; /* the text starts with a UTF-16 or UTF-32 byte-order mark */
} text_encoding;

/* Looks at up to four bytes. Without a byte-order mark it goes by the zero bytes of the first
 * character, which is ASCII in every format that frametree reads. */
text_encoding encoding_detect(const void *bytes, size_t size);

/* Reads one code unit. */
static inline uint32_t encoding_unit(const void *bytes, text_encoding encoding) {
    const unsigned char *b = bytes;
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit; i++)
        unit = unit << 8 | b[encoding.big_endian ? i : encoding.unit - 1 - i];
    return unit;
}

#endif
