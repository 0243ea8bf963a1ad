/* The numbers that the protocol fixes. */
#ifndef PROTO_WIRE_LIMITS_H
#define PROTO_WIRE_LIMITS_H

enum {
    PROTOCOL_VERSION = 1,
    MAX_MESSAGE_BYTES = 64 << 20,
    MAX_NESTING = 16,
    MAX_ENTRIES = 100000, /* frames, samples, sources or instants */
    /* Each takes 24 bytes once unpacked, though it may take one on the wire. */
    MAX_VALUES = 12000000
};

#endif
