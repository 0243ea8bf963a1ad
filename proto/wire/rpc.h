/* The msgpack-RPC envelope, and the protocol's errors. */
#ifndef PROTO_WIRE_RPC_H
#define PROTO_WIRE_RPC_H

#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

typedef enum rpc_type {
    RPC_REQUEST,
    RPC_REPLY,
    RPC_NOTIFICATION
} rpc_type;

/* It borrows from the message's bytes and from the zone. */
typedef struct rpc_message {
    rpc_type type;
    uint64_t id;
    wire_value method, params; /* of a request or a notification */
    wire_value error, result;  /* of a reply; `error` is NULL for none */
} rpc_message;

/* The bytes must have scanned as SCAN_WHOLE. Returns FTREE_PROTOCOL if they are not msgpack-RPC. */
ftree_status rpc_unpack(const char *bytes, msgpack_zone *zone, rpc_message *message);

/* Reads the id of a message that cannot be unpacked. Returns false if it is not a request. */
bool rpc_peek_id(const char *bytes, size_t size, uint64_t *id);

/* After each of these, the caller packs one value: the params or the result. */
void rpc_pack_request(wire_buffer *out, uint64_t id, const char *method);
void rpc_pack_notification(wire_buffer *out, const char *method);
void rpc_pack_success(wire_buffer *out, uint64_t id);

void rpc_pack_failure(wire_buffer *out, uint64_t id, const ftree_error *error);

/* [code, message, details] */
void pack_error(wire_buffer *out, const ftree_error *error);
void decode_error(wire_decoder *decoder, wire_value value, ftree_error *error);

#endif
