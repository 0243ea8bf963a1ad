/* Reads the values of a serialised ROS message in order. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_CDR_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_CDR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum cdr_encoding {
    CDR_ROS2, /* CDR in either byte order, after a four-byte encapsulation header */
    CDR_ROS1  /* little-endian, with no header and no alignment */
} cdr_encoding;

/* A read past the end sets `overrun`, and from then on every read gives zero. */
typedef struct cdr {
    const uint8_t *bytes;
    size_t size, at;
    size_t max_alignment;
    bool big_endian, is_ros1, is_cdr2, overrun;
} cdr;

/* Borrows `bytes`. Returns false if the encapsulation is not plain CDR or CDR2. */
bool cdr_open(cdr *in, cdr_encoding encoding, const void *bytes, size_t size);

uint32_t cdr_uint32(cdr *in);
double cdr_double(cdr *in);
/* The string is borrowed and not terminated. */
const char *cdr_string(cdr *in, size_t *length);
/* Reads the length of a sequence of structs or strings. */
uint32_t cdr_sequence(cdr *in);

#endif
