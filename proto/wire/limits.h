/* The numbers that the protocol fixes. */
#ifndef PROTO_WIRE_LIMITS_H
#define PROTO_WIRE_LIMITS_H

enum {
    PROTOCOL_VERSION = 1,
    MAX_MESSAGE_BYTES = 64 << 20,
    MAX_NESTING = 16,
    MAX_ENTRIES = 100000, /* frames, samples, sources or instants */
    /* A value takes 24 bytes once it is unpacked, although it may take one byte on the wire. */
    MAX_VALUES = 12000000
};

#endif
