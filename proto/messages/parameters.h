/* The positional parameters of requests. Packing and decoding both follow from the list below. */
#ifndef PROTO_MESSAGES_PARAMETERS_H
#define PROTO_MESSAGES_PARAMETERS_H

/* One row for each parameter: X(ID, name, type, member of rpc_request).
 *
 * The type selects pack_TYPE_parameter in request_pack.c and decode_TYPE_parameter in
 * request_decode.c. The length of a list is the request's `count`, so a method takes at most one
 * list. */
/* clang-format off */
#define RPC_PARAMETERS(X) \
    X(TARGET,    "target",    text_or_nil,  target) \
    X(SOURCE,    "source",    text,         source) \
    X(SOURCES,   "sources",   names_or_nil, names) \
    X(FRAME,     "frame",     text,         frame) \
    X(PARENT,    "parent",    text,         parent) \
    X(FRAMES,    "frames",    frames,       frames) \
    X(SAMPLES,   "samples",   samples,      samples) \
    X(POSITIONS, "positions", positions,    positions) \
    X(TIMES,     "times",     times,        times) \
    X(DATA,      "data",      points,       points) \
    X(NAMES,     "frames",    some_names,   names) \
    X(UPDATES,   "updates",   updates,      updates) \
    X(TRANSFORM, "transform", transform,    transform) \
    X(REVISION,  "revision",  count_or_nil, revision) \
    X(ID,        "id",        count,        subscription)

typedef enum rpc_parameter {
    PARAMETER_NONE, /* This ends a method's list of parameters. */
#define X(id, ...) PARAMETER_##id,
    RPC_PARAMETERS(X)
#undef X
} rpc_parameter;
/* clang-format on */

#endif
