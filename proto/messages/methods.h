/* The methods of the protocol, and what each one takes. */
#ifndef PROTO_MESSAGES_METHODS_H
#define PROTO_MESSAGES_METHODS_H

#include "proto/messages/options.h"
#include "proto/messages/parameters.h"
#include "proto/wire/decode.h"

#define QUALITY_OPTIONS (OPTION(MAX_GAP) | OPTION(STRICT))
#define HISTORY_OPTIONS                                                                            \
    (OPTION(INTERPOLATION) | OPTION(HOLD) | OPTION(MAX_AGE) | OPTION(TIMEOUT) | OPTION(AS_OF) |    \
     QUALITY_OPTIONS)
#define SAMPLE_OPTIONS (OPTION(STAMP) | OPTION(AGE) | OPTION(RESTORED))
#define LOOKUP_OPTIONS (HISTORY_OPTIONS | OPTION(TIME) | OPTION(FIXED) | OPTION(SOURCE_TIME))
#define EDIT_OPTIONS (OPTION(NOTE) | OPTION(IF_REVISION) | OPTION(DRY_RUN))
#define KEPT_POSE_OPTIONS (OPTION(TIME) | OPTION(HOLD) | OPTION(MAX_AGE) | QUALITY_OPTIONS)

/* One row for each method: X(ID, name, effect, other members of method_shape).
 *
 * The daemon calls the handler call_NAME, and does not compile without it. Names are searched in
 * the order of the rows, so the most frequent methods come first. */
/* clang-format off */
#define RPC_METHODS(X) \
    X(LOOKUP, lookup, EFFECT_READ, .parameters = {PARAMETER_TARGET, PARAMETER_SOURCE}, \
      .options = LOOKUP_OPTIONS | OPTION(FORMAT), .cheap = true) \
    X(PUBLISH, publish, EFFECT_WRITE, .parameters = {PARAMETER_SAMPLES}, \
      .options = SAMPLE_OPTIONS | OPTION(TTL) | OPTION(IMPORTED)) \
    X(SET_JOINTS, set_joints, EFFECT_WRITE, .parameters = {PARAMETER_POSITIONS}, \
      .options = SAMPLE_OPTIONS) \
    X(LOOKUP_MANY, lookup_many, EFFECT_READ, .parameters = {PARAMETER_TARGET, PARAMETER_SOURCES}, \
      .options = LOOKUP_OPTIONS | OPTION(FORMAT)) \
    X(TRAJECTORY, trajectory, EFFECT_READ, \
      .parameters = {PARAMETER_TARGET, PARAMETER_SOURCE, PARAMETER_TIMES}, \
      .options = HISTORY_OPTIONS) \
    X(TRANSFORM, transform, EFFECT_READ, \
      .parameters = {PARAMETER_TARGET, PARAMETER_SOURCE, PARAMETER_DATA}, \
      .options = LOOKUP_OPTIONS | OPTION(KIND) | OPTION(DTYPE) | OPTION(TIMES)) \
    X(VELOCITY, velocity, EFFECT_READ, .parameters = {PARAMETER_TARGET, PARAMETER_SOURCE}, \
      .options = HISTORY_OPTIONS | OPTION(TIME) | OPTION(WINDOW)) \
    X(SET, set, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_FRAMES}, \
      .options = OPTION(REPLACE) | OPTION(KEEP_SAMPLES) | EDIT_OPTIONS | OPTION(REPORT) | \
                 OPTION(STAGED)) \
    X(STAGE, stage, EFFECT_WRITE, .parameters = {PARAMETER_FRAMES}, .options = OPTION(STAGED)) \
    X(REPARENT, reparent, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_FRAME, PARAMETER_PARENT}, \
      .options = OPTION(STAMP) | KEPT_POSE_OPTIONS | EDIT_OPTIONS | OPTION(REPORT)) \
    X(REMOVE, remove, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_NAMES}, \
      .options = OPTION(RECURSIVE) | EDIT_OPTIONS | OPTION(REPORT)) \
    X(UPDATE, update, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_UPDATES}, \
      .options = EDIT_OPTIONS) \
    X(ATTACH, attach, EFFECT_DURABLE_WRITE, \
      .parameters = {PARAMETER_FRAME, PARAMETER_PARENT, PARAMETER_TRANSFORM}, \
      .options = OPTION(ROOT) | KEPT_POSE_OPTIONS | EDIT_OPTIONS) \
    X(LOCK, lock, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_NAMES}, .options = EDIT_OPTIONS) \
    X(UNLOCK, unlock, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_NAMES}, \
      .options = EDIT_OPTIONS) \
    X(UNDO, undo, EFFECT_DURABLE_WRITE, .parameters = {PARAMETER_REVISION}, \
      .options = EDIT_OPTIONS, .parameter_is_optional = true) \
    X(LOG, log, EFFECT_READ, .options = OPTION(FRAME) | OPTION(LIMIT) | OPTION(CURSOR)) \
    X(CLEAR_HISTORY, clear_history, EFFECT_WRITE, .options = OPTION(FRAMES)) \
    X(FRAMES, frames, EFFECT_READ, .options = OPTION(LIMIT) | OPTION(CURSOR)) \
    X(SAMPLES, samples, EFFECT_READ, \
      .options = OPTION(FRAMES) | OPTION(FROM) | OPTION(TO) | OPTION(LIMIT) | OPTION(CURSOR)) \
    X(INFO, info, EFFECT_READ, .options = 0) \
    X(METRICS, metrics, EFFECT_READ, .options = 0) \
    X(HELLO, hello, EFFECT_READ, .options = OPTION(NAME) | OPTION(TOKEN), \
      .runs_as_notification = true) \
    X(SUBSCRIBE, subscribe, EFFECT_READ, .parameters = {PARAMETER_TARGET, PARAMETER_SOURCES}, \
      .options = OPTION(TIME) | OPTION(FORMAT) | OPTION(MAX_RATE) | QUALITY_OPTIONS) \
    X(UNSUBSCRIBE, unsubscribe, EFFECT_READ, .parameters = {PARAMETER_ID}, \
      .runs_as_notification = true) \
    X(MIRROR, mirror, EFFECT_READ, .options = OPTION(FRAMES)) \
    X(MIRROR_SYNC, mirror_sync, EFFECT_READ, .options = 0) \
    X(MIRROR_SHARE, mirror_share, EFFECT_READ, .options = 0) \
    X(MIRROR_UNSHARE, mirror_unshare, EFFECT_READ, .options = 0) \
    X(PING, ping, EFFECT_READ, .options = 0)

typedef enum rpc_method {
#define X(id, ...) METHOD_##id,
    RPC_METHODS(X)
#undef X
    METHOD_UNKNOWN /* This is also the number of methods. */
} rpc_method;
/* clang-format on */

typedef enum method_effect {
    EFFECT_READ,         /* It does not change the tree, so the read token allows it. */
    EFFECT_WRITE,        /* It is answered before it is saved. */
    EFFECT_DURABLE_WRITE /* It is answered only after it is saved. */
} method_effect;

enum {
    MAX_PARAMETERS = 3
};

typedef struct method_shape {
    const char *name;
    method_effect effect;
    rpc_parameter parameters[MAX_PARAMETERS];
    option_set options;
    /* Its one parameter may be left out, with or without options after it. */
    bool parameter_is_optional;
    /* A write always runs as a notification. A read is ignored, unless this is set. */
    bool runs_as_notification;
    /* A call is so short that the daemon need not read the clock after each one. */
    bool cheap;
} method_shape;

extern const method_shape method_shapes[METHOD_UNKNOWN];

/* Returns METHOD_UNKNOWN if no method has this name. */
rpc_method method_find(wire_value name);

static inline uint32_t method_parameter_count(const method_shape *shape) {
    uint32_t count = 0;
    while (count < MAX_PARAMETERS && shape->parameters[count] != PARAMETER_NONE)
        count++;
    return count;
}

static inline bool method_takes(const method_shape *shape, rpc_parameter parameter) {
    for (int i = 0; i < MAX_PARAMETERS; i++)
        if (shape->parameters[i] == parameter)
            return true;
    return false;
}

#endif
