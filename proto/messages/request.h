/* The protocol's methods, and their parameters. One table says what each takes, for the side that
 * packs and the side that decodes. */
#ifndef PROTO_MESSAGES_REQUEST_H
#define PROTO_MESSAGES_REQUEST_H

#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

#include <frametree/types.h>

typedef enum rpc_method {
    METHOD_LOOKUP,
    METHOD_PUBLISH,
    METHOD_SET_JOINTS,
    METHOD_LOOKUP_MANY,
    METHOD_TRAJECTORY,
    METHOD_TRANSFORM,
    METHOD_VELOCITY,
    METHOD_SET,
    METHOD_REPARENT,
    METHOD_REMOVE,
    METHOD_CLEAR_HISTORY,
    METHOD_FRAMES,
    METHOD_INFO,
    METHOD_HELLO,
    METHOD_SUBSCRIBE,
    METHOD_UNSUBSCRIBE,
    METHOD_MIRROR,
    METHOD_MIRROR_SYNC,
    METHOD_UNKNOWN
} rpc_method;

typedef enum rpc_parameter {
    PARAMETER_NONE,
    PARAMETER_TARGET,
    PARAMETER_SOURCE,
    PARAMETER_SOURCES,
    PARAMETER_FRAME,
    PARAMETER_PARENT,
    PARAMETER_FRAMES,
    PARAMETER_SAMPLES,
    PARAMETER_POSITIONS,
    PARAMETER_TIMES,
    PARAMETER_DATA,
    PARAMETER_ID
} rpc_parameter;

typedef enum rpc_option {
    OPTION_TIME,
    OPTION_STAMP,
    OPTION_INTERPOLATION,
    OPTION_HOLD,
    OPTION_MAX_AGE,
    OPTION_TIMEOUT,
    OPTION_FIXED,
    OPTION_SOURCE_TIME,
    OPTION_FORMAT,
    OPTION_KIND,
    OPTION_DTYPE,
    OPTION_WINDOW,
    OPTION_MAX_RATE,
    OPTION_REPLACE,
    OPTION_RECURSIVE,
    OPTION_FRAMES,
    OPTION_LIMIT,
    OPTION_CURSOR,
    OPTION_NAME,
    OPTION_TOKEN,
    OPTION_COUNT
} rpc_option;

enum {
    MAX_PARAMETERS = 3
};

typedef struct method_shape {
    const char *name;
    rpc_parameter parameters[MAX_PARAMETERS + 1];
    uint32_t options; /* bits */
    enum {
        EFFECT_READ,
        EFFECT_WRITE,
        EFFECT_DURABLE_WRITE
    } effect;
} method_shape;

extern const method_shape method_shapes[METHOD_UNKNOWN];
/* These end with NULL. The words of an enum are in its order. */
extern const char *const option_keys[], *const interpolation_words[], *const vector_kind_words[],
                                                                          *const dtype_words[];

/* Zero is the default of each member. */
typedef struct rpc_request {
    rpc_method method;
    bool points_as_array; /* rather than packed */
    bool recursive;
    const char *target, *source;
    const char *frame, *parent;
    size_t count; /* of whichever list the method takes */
    union {
        const char *const *names; /* sources or frames; NULL for all */
        const ftree_frame *frames;
        const ftree_sample *samples;
        const ftree_position *positions;
        const ftree_time *times;
    };
    ftree_points *points;
    ftree_lookup_options lookup;
    ftree_write_options write;
    double window, max_rate;
    uint64_t subscription, limit, cursor;
    const char *replace, *name, *token;
} rpc_request;

/* As an initialiser would, but GCC zeroes that with an instruction that takes 15 ns to start. */
static inline void request_start(rpc_request *request, rpc_method method) {
    explicit_bzero(request, sizeof *request);
    request->method = method;
}

rpc_method method_find(wire_value name);

/* Appends the whole message, or nothing if it is refused here already. */
ftree_status request_pack(wire_buffer *out, uint64_t id, const rpc_request *request,
                          ftree_error *error);
void request_decode(wire_decoder *decoder, rpc_method method, wire_value params,
                    rpc_request *request);

static inline size_t points_bytes(const ftree_points *points) {
    return points->count * 3 * (points->dtype == FTREE_F32 ? sizeof(float) : sizeof(double));
}

#endif
