#include "client/formats/recordings/common/cdr.h"

#include <string.h>

/* The second byte of the encapsulation, less its lowest bit, which is set for little-endian. */
enum {
    PLAIN_CDR = 0x00,
    PLAIN_CDR2 = 0x06,
    ENCAPSULATION_SIZE = 4
};

/* NULL past the end. */
static const uint8_t *take(cdr_message *message, size_t size, size_t alignment) {
    size_t at = (message->at + alignment - 1) & ~(alignment - 1);
    if (message->overrun || at > message->size || size > message->size - at) {
        message->overrun = true;
        return NULL;
    }
    message->at = at + size;
    return message->bytes + at;
}

static uint64_t take_integer(cdr_message *message, size_t size) {
    const uint8_t *bytes =
        take(message, size, size < message->alignment ? size : message->alignment);
    uint64_t value = 0;
    for (size_t i = 0; bytes && i < size; i++)
        value = value << 8 | bytes[message->big_endian ? i : size - 1 - i];
    return value;
}

static double take_double(cdr_message *message) {
    uint64_t bits = take_integer(message, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* A name that a C string would cut short must not pass for another frame's. */
static void take_name(cdr_message *message, char name[FTREE_NAME_MAX + 2], const char **fault) {
    size_t length = take_integer(message, 4);
    const uint8_t *bytes = take(message, length, 1);
    if (!bytes)
        return;
    if (length > 0 && bytes[length - 1] == '\0')
        length--;
    if (length > FTREE_NAME_MAX + 1) {
        length = FTREE_NAME_MAX;
        *fault = "a name is longer than 255 bytes";
    }
    if (memchr(bytes, '\0', length))
        *fault = "a name holds a NUL byte";
    memcpy(name, bytes, length);
    name[length] = '\0';
}

bool cdr_next(cdr_message *message, tf_transform *transform) {
    if (message->left == 0)
        return false;
    message->left--;
    if (message->ros1)
        take(message, 4, 1); /* the header's sequence number */
    uint32_t seconds = (uint32_t)take_integer(message, 4);
    uint32_t nanoseconds = (uint32_t)take_integer(message, 4);
    transform->stamp = tf_stamp(message->ros1 ? (int64_t)seconds : (int32_t)seconds, nanoseconds);

    transform->fault = NULL;
    take_name(message, message->parent, &transform->fault);
    take_name(message, message->frame, &transform->fault);
    transform->parent = message->parent;
    transform->frame = message->frame;

    double v[7];
    for (int i = 0; i < 7; i++)
        v[i] = take_double(message);
    transform->parent_from_frame =
        (ftree_pose){.translation = {v[0], v[1], v[2]}, .rotation = {v[3], v[4], v[5], v[6]}};
    return !message->overrun;
}

/* Values are aligned from the end of the encapsulation, so the message starts there. */
static bool take_encapsulation(cdr_message *message) {
    const uint8_t *header = message->bytes;
    if (message->size < ENCAPSULATION_SIZE || header[0] != 0)
        return false;
    int version = header[1] & ~1;
    message->big_endian = !(header[1] & 1);
    message->alignment = version == PLAIN_CDR ? 8 : 4;
    message->bytes += ENCAPSULATION_SIZE;
    message->size -= ENCAPSULATION_SIZE;
    if (version == PLAIN_CDR2)
        take(message, 4, 1); /* CDR2 gives a sequence of structs its size in bytes */
    return version == PLAIN_CDR || version == PLAIN_CDR2;
}

const char *cdr_open(cdr_message *message, cdr_encoding encoding, const void *bytes, size_t size) {
    *message =
        (cdr_message){.bytes = bytes, .size = size, .alignment = 1, .ros1 = encoding == CDR_ROS1};
    if (encoding == CDR_ROS2 && !take_encapsulation(message))
        return "it is not plain CDR";
    message->left = (uint32_t)take_integer(message, 4);

    size_t start = message->at;
    uint32_t count = message->left;
    tf_transform ignored;
    while (cdr_next(message, &ignored))
        continue;
    if (message->overrun)
        return "it ends before its last transform does";
    message->at = start;
    message->left = count;
    return NULL;
}
