/* A request as a C struct, and its conversion to and from the wire. The lists in methods.h,
 * parameters.h and options.h say what each method takes. */
#ifndef PROTO_MESSAGES_REQUEST_H
#define PROTO_MESSAGES_REQUEST_H

#include "proto/messages/methods.h"
#include "proto/wire/buffer.h"
#include "proto/wire/decode.h"

#include <frametree/types.h>

typedef struct instant_list {
    const ftree_time *items;
    size_t count;
} instant_list;

typedef struct optional_instant {
    bool given;
    ftree_time instant;
} optional_instant;

/* A request owns nothing: its pointers borrow from the caller or from a decoder. The default of
 * each member is zero. */
typedef struct rpc_request {
    rpc_method method;
    bool points_as_array; /* They came as an array, not as a bin. */
    bool recursive, keep_samples, report;
    option_set given; /* The options that a decoded request had. */
    const char *target, *source;
    const char *frame, *parent;
    size_t count; /* The length of the list that the method takes. */
    union {
        const char *const *names; /* sources or frames; NULL for all */
        const ftree_frame *frames;
        const ftree_sample *samples;
        const ftree_position *positions;
        const ftree_time *times;
        const ftree_update *updates;
        const ftree_transform *transform;
    };
    ftree_points *points;
    instant_list point_times; /* one for each of the points, or none */
    optional_instant from, to;
    ftree_lookup_options lookup;
    ftree_write_options write;
    ftree_edit_options edit;
    double window, max_rate;
    uint64_t subscription, limit, cursor, revision, staged;
    const char *replace, *root, *name, *token;
    const char *const *replace_also; /* It ends with NULL. */
} rpc_request;

/* Zeroes the request. This is faster than an initialiser, for which GCC uses an instruction that
 * takes 15 ns to start. */
static inline void request_start(rpc_request *request, rpc_method method) {
    explicit_bzero(request, sizeof *request);
    request->method = method;
}

/* One parameter or option, while it is being decoded. */
typedef struct request_field {
    wire_decoder *decoder;
    wire_value value;
    const char *key;
    const option_spec *option; /* NULL for a parameter */
    rpc_request *request;
} request_field;

/* Appends the whole message. If the request is refused, it appends nothing. */
ftree_status request_pack(wire_buffer *out, uint64_t id, const rpc_request *request,
                          ftree_error *error);
/* The text and lists of the decoded request belong to the decoder's zone. */
void request_decode(wire_decoder *decoder, rpc_method method, wire_value params,
                    rpc_request *request);

static inline size_t points_bytes_in(const ftree_points *points) {
    return points->count * 3 * (points->dtype == FTREE_F64 ? sizeof(double) : sizeof(float));
}

static inline size_t points_bytes_out(const ftree_points *points) {
    return points->count * 3 * (points->dtype == FTREE_F32 ? sizeof(float) : sizeof(double));
}

#endif
