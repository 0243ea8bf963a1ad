/* Tells UTF-16 and UTF-32 from 8-bit text by a file's first bytes. */
#ifndef CORE_BASE_ENCODING_H
#define CORE_BASE_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct text_encoding {
    size_t unit; /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian;
    bool has_mark; /* the text starts with a UTF-16 or UTF-32 byte-order mark */
} text_encoding;

/* Looks at up to four bytes. Without a byte-order mark it goes by the zero bytes of the first
 * character, which is ASCII in every format that frametree reads. */
text_encoding encoding_detect(const void *bytes, size_t size);

#endif
