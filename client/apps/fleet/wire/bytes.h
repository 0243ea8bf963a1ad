/* Writes and reads the values of messages. Numbers are little-endian, and text ends with a NUL. */
#ifndef CLIENT_APPS_FLEET_WIRE_BYTES_H
#define CLIENT_APPS_FLEET_WIRE_BYTES_H

#include "core/base/array.h"

#include <stdint.h>

typedef ARRAY(uint8_t) byte_buffer;

void put_bytes(byte_buffer *out, const void *bytes, size_t size);
void put_uint(byte_buffer *out, uint64_t value, size_t size);
void put_double(byte_buffer *out, double value);
/* `values` is an array of doubles, or a struct of nothing else. */
void put_doubles(byte_buffer *out, const void *values, size_t count);
/* NULL is written as empty text. */
void put_name(byte_buffer *out, const char *name);

/* After a read has failed, `failed` stays set and every read returns zero. */
typedef struct byte_reader {
    const uint8_t *at;
    size_t left;
    bool failed;
} byte_reader;

uint64_t get_uint(byte_reader *in, size_t size);
/* Reads one byte, and fails if it is above `highest`. */
unsigned get_choice(byte_reader *in, unsigned highest);
/* These fail on a number that is not finite. */
double get_double(byte_reader *in);
void get_doubles(byte_reader *in, void *values, size_t count);
/* Returns NULL for empty text, and fails on any other text that is not a name. */
const char *get_name(byte_reader *in);

#endif
