/* Packs a column of 64-bit words without loss.
 *
 * The first word is stored whole. Each later one becomes a residual, which is small or zero if the
 * column changes little. Residuals go in groups of 32: a byte says which of their bytes are not all
 * zero, and only those follow. */
#ifndef SERVER_ARCHIVE_COLUMN_H
#define SERVER_ARCHIVE_COLUMN_H

#include "proto/wire/buffer.h"

typedef enum column_kind {
    COLUMN_STAMPS, /* The residual is the change of the interval. */
    COLUMN_NUMBERS /* The residual is the exclusive or with the previous word. */
} column_kind;

/* `count` is at least 1, and `stride` is the number of words from one to the next. */
void column_pack(wire_buffer *out, column_kind kind, const uint64_t *words, size_t count,
                 size_t stride);
/* Returns where the column ends, or NULL if the bytes up to `end` do not hold one. */
const char *column_unpack(const char *at, const char *end, column_kind kind, uint64_t *words,
                          size_t count, size_t stride);

#endif
