#include "client/formats/recordings/common/cdr.h"

#include <endian.h>
#include <string.h>

/* The second byte of the encapsulation, without the lowest bit, which is set for little-endian. */
enum {
    PLAIN_CDR = 0x00,
    PLAIN_CDR2 = 0x06,
    ENCAPSULATION_SIZE = 4
};

/* Returns NULL past the end. */
static const uint8_t *take(cdr *in, size_t size, size_t alignment) {
    size_t at = (in->at + alignment - 1) & ~(alignment - 1);
    if (in->overrun || at > in->size || size > in->size - at) {
        in->overrun = true;
        return NULL;
    }
    in->at = at + size;
    return in->bytes + at;
}

/* `size` is a constant at each call, so the copy compiles to one load. */
static inline void take_value(cdr *in, void *value, size_t size) {
    const uint8_t *bytes = take(in, size, size < in->max_alignment ? size : in->max_alignment);
    if (bytes)
        memcpy(value, bytes, size);
}

uint32_t cdr_uint32(cdr *in) {
    uint32_t value = 0;
    take_value(in, &value, sizeof value);
    return in->big_endian ? be32toh(value) : le32toh(value);
}

double cdr_double(cdr *in) {
    uint64_t bits = 0;
    take_value(in, &bits, sizeof bits);
    bits = in->big_endian ? be64toh(bits) : le64toh(bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

const char *cdr_string(cdr *in, size_t *length) {
    size_t size = cdr_uint32(in);
    const char *text = (const char *)take(in, size, 1);
    *length = text ? size - (size > 0 && text[size - 1] == '\0') : 0;
    return text ? text : "";
}

uint32_t cdr_sequence(cdr *in) {
    if (in->is_cdr2)
        cdr_uint32(in); /* its size in bytes */
    return cdr_uint32(in);
}

bool cdr_open(cdr *in, cdr_encoding encoding, const void *bytes, size_t size) {
    *in = (cdr){.bytes = bytes, .size = size, .max_alignment = 1, .is_ros1 = encoding == CDR_ROS1};
    if (in->is_ros1)
        return true;
    if (size < ENCAPSULATION_SIZE || in->bytes[0] != 0)
        return false;
    int version = in->bytes[1] & ~1;
    in->big_endian = !(in->bytes[1] & 1);
    in->is_cdr2 = version == PLAIN_CDR2;
    in->max_alignment = in->is_cdr2 ? 4 : 8;
    /* Values are aligned relative to the end of the encapsulation. */
    in->bytes += ENCAPSULATION_SIZE;
    in->size -= ENCAPSULATION_SIZE;
    return version == PLAIN_CDR || version == PLAIN_CDR2;
}
