/* Reads the little-endian fields of a record from a stream, without passing the record's end. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_RECORD_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_RECORD_H

#include "client/formats/recordings/common/reader.h"
#include "client/formats/recordings/common/stream.h"

/* After a field that does not fit, `broken` is set and every field reads as zero. */
typedef struct record {
    stream *in;
    uint64_t left; /* bytes */
    bool broken;
} record;

/* `into` may be NULL, to skip the bytes. Returns false if the record is broken. */
bool record_read(record *from, void *into, uint64_t size);
bool record_skip_rest(record *from);
/* `size` is at most 8. */
uint64_t record_integer(record *from, size_t size);
/* Reads a 32-bit length and that many bytes, adds a terminator and returns the length. Text that
 * does not fit is skipped and reads as empty. */
size_t record_text(record *from, char text[READER_TEXT_MAX]);

#endif
