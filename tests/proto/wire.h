/* Carries one packed message to a decoder, by the steps that a connection takes. */
#ifndef TESTS_PROTO_WIRE_H
#define TESTS_PROTO_WIRE_H

#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"
#include "tests/core/tree/fixture.h"

typedef struct test_wire {
    wire_buffer out;
    msgpack_zone zone;
    wire_decoder decoder;
    ftree_error error;
} test_wire;

static inline void wire_open(test_wire *wire) {
    *wire = (test_wire){0};
    expect(msgpack_zone_init(&wire->zone, 1024), "out of memory");
}

static inline void wire_close(test_wire *wire) {
    msgpack_zone_destroy(&wire->zone);
    buffer_free(&wire->out);
}

/* Takes what was packed. The message lasts until more is. */
static inline rpc_message wire_receive(test_wire *wire) {
    wire_scan scan;
    scan_reset(&scan);
    expect(scan_message(&scan, wire->out.data, wire->out.size, MAX_MESSAGE_BYTES) == SCAN_WHOLE &&
               scan.size == wire->out.size,
           "that is not one whole message");
    rpc_message message;
    msgpack_zone_clear(&wire->zone);
    expect(rpc_unpack(wire->out.data, &wire->zone, &message) == FTREE_OK, "not RPC");
    wire->out.size = 0;
    wire->decoder = (wire_decoder){
        .zone = &wire->zone, .lenient = message.type == RPC_REPLY, .error = &wire->error};
    return message;
}

#define expect_decoded(wire) expect((wire)->decoder.status == FTREE_OK, "%s", (wire)->error.message)

#endif
