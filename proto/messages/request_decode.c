#include "core/base/assert.h"
#include "proto/messages/edits.h"
#include "proto/messages/frames.h"
#include "proto/messages/options_decode.h"
#include "proto/messages/request.h"
#include "proto/wire/limits.h"

#include <stdio.h>

#define X(id, name, ...) [PARAMETER_##id] = (name),
static const char *const parameter_names[] = {RPC_PARAMETERS(X)};
#undef X

/* ---- One function for each type of parameter ---- */

static void decode_text_parameter(const request_field *in, const char **text) {
    *text = decode_text(in->decoder, in->value, in->key);
}

static void decode_text_or_nil_parameter(const request_field *in, const char **text) {
    if (in->value->type != MSGPACK_OBJECT_NIL)
        decode_text_parameter(in, text);
}

static void decode_count_parameter(const request_field *in, uint64_t *count) {
    *count = decode_count(in->decoder, in->value, in->key);
}

static void decode_names_or_nil_parameter(const request_field *in, const char *const **names) {
    if (in->value->type != MSGPACK_OBJECT_NIL)
        *names = decode_names(in->decoder, in->value, in->key, MAX_ENTRIES, &in->request->count);
}

static void decode_count_or_nil_parameter(const request_field *in, uint64_t *count) {
    if (in->value->type == MSGPACK_OBJECT_NIL)
        return;
    decode_count_parameter(in, count);
    if (*count == 0)
        decode_fail(in->decoder, FTREE_INVALID, "'%s' must be more than 0, or nil", in->key);
}

/* One name may stand for a list of one. */
static void decode_some_names_parameter(const request_field *in, const char *const **names) {
    msgpack_object one = {MSGPACK_OBJECT_ARRAY, .via.array = {1, (msgpack_object *)in->value}};
    bool is_list = in->value->type == MSGPACK_OBJECT_ARRAY;
    *names = decode_names(in->decoder, is_list ? in->value : &one, "frame", MAX_ENTRIES,
                          &in->request->count);
}

static void decode_transform_parameter(const request_field *in, const ftree_transform **member) {
    static const char *const keys[TRANSFORM_KEY_COUNT + 1] = {TRANSFORM_KEYS};
    wire_value fields[TRANSFORM_KEY_COUNT];
    decode_fields(in->decoder, in->value, in->key, keys, ALL_KEYS, fields);
    ftree_transform *transform = decode_allocate(in->decoder, 1, sizeof *transform);
    if (transform)
        decode_transform(in->decoder, fields, transform);
    *member = transform;
}

/* Sets the request's `count` from an array, and allocates that many entries. */
static void *allocate_entries(const request_field *in, size_t entry_size) {
    in->request->count = decode_array(in->decoder, in->value, in->key, MAX_ENTRIES).size;
    return decode_allocate(in->decoder, in->request->count, entry_size);
}

static bool has_entry(const request_field *in, size_t i) {
    return i < in->request->count && in->decoder->status == FTREE_OK;
}

static void decode_frames_parameter(const request_field *in, const ftree_frame **member) {
    ftree_frame *frames = allocate_entries(in, sizeof *frames);
    for (size_t i = 0; has_entry(in, i); i++)
        decode_frame(in->decoder, &in->value->via.array.ptr[i], &frames[i]);
    *member = frames;
}

static void decode_samples_parameter(const request_field *in, const ftree_sample **member) {
    ftree_sample *samples = allocate_entries(in, sizeof *samples);
    for (size_t i = 0; has_entry(in, i); i++)
        decode_sample(in->decoder, &in->value->via.array.ptr[i], &samples[i]);
    *member = samples;
}

static void decode_updates_parameter(const request_field *in, const ftree_update **member) {
    ftree_update *updates = allocate_entries(in, sizeof *updates);
    for (size_t i = 0; has_entry(in, i); i++)
        decode_update(in->decoder, &in->value->via.array.ptr[i], &updates[i]);
    *member = updates;
}

static void check_count(const request_field *in, size_t count) {
    if (count > MAX_ENTRIES)
        decode_fail(in->decoder, FTREE_LIMIT, "'%s' has %zu entries; a message holds at most %d",
                    in->key, count, MAX_ENTRIES);
}

static void decode_times_parameter(const request_field *in, const ftree_time **member) {
    *member = decode_instants(in->decoder, in->value, MAX_ENTRIES, &in->request->count);
}

static void decode_positions_parameter(const request_field *in, const ftree_position **member) {
    wire_decoder *decoder = in->decoder;
    msgpack_object_map map = decode_map(decoder, in->value, in->key);
    check_count(in, map.size);
    ftree_position *positions = decode_allocate(decoder, map.size, sizeof *positions);
    for (uint32_t i = 0; i < map.size && positions; i++) {
        decoder->entry = positions[i].joint = decode_text(decoder, &map.ptr[i].key, "joint");
        positions[i].position = decode_number(decoder, &map.ptr[i].val, "position");
        decoder->entry = NULL;
    }
    *member = positions;
    in->request->count = map.size;
}

static double decode_coordinate(wire_decoder *decoder, wire_value value) {
    bool is_float = value->type == MSGPACK_OBJECT_FLOAT32 || value->type == MSGPACK_OBJECT_FLOAT64;
    if (is_float && isinf(value->via.f64))
        decode_fail(decoder, FTREE_INVALID, "'data' holds an infinity; NaN marks a missing point");
    return is_float ? value->via.f64 : decode_number(decoder, value, "data[][]");
}

static void decode_points_parameter(const request_field *in, ftree_points *const *member) {
    wire_decoder *decoder = in->decoder;
    wire_value value = in->value;
    ftree_points *points = *member;
    if (value->type == MSGPACK_OBJECT_BIN) {
        points->count = 1;
        points->in = points->out =
            decode_packed(decoder, value, "data", points_bytes_in(points), &points->count);
        if (points->dtype == FTREE_F32_TO_F64)
            points->out = decode_allocate(decoder, points_bytes_out(points), 1);
        return;
    }
    /* A point takes 28 bytes in the reply, and the reply must fit in a message. */
    msgpack_object_array rows = decode_array(decoder, value, "data", MAX_MESSAGE_BYTES / 28);
    double *numbers = decode_allocate(decoder, rows.size, 3 * sizeof *numbers);
    for (size_t i = 0; i < rows.size && numbers && decoder->status == FTREE_OK; i++) {
        wire_value row = &rows.ptr[i];
        if (row->type != MSGPACK_OBJECT_ARRAY || row->via.array.size != 3)
            decode_mismatch(decoder, row, "data[]", "[x, y, z]");
        for (size_t axis = 0; axis < 3 && decoder->status == FTREE_OK; axis++)
            numbers[3 * i + axis] = decode_coordinate(decoder, &row->via.array.ptr[axis]);
    }
    *points =
        (ftree_points){.kind = points->kind, .count = rows.size, .in = numbers, .out = numbers};
    in->request->points_as_array = true;
}

/* ---- The params ---- */

static void decode_parameter(wire_decoder *decoder, rpc_parameter parameter, wire_value value,
                             rpc_request *request) {
    ASSERT(parameter != PARAMETER_NONE);
    const request_field in = {decoder, value, parameter_names[parameter], NULL, request};
    switch (parameter) {
#define X(id, name, type, member)                                                                  \
    case PARAMETER_##id:                                                                           \
        decode_##type##_parameter(&in, &request->member);                                          \
        break;
        RPC_PARAMETERS(X)
#undef X
    case PARAMETER_NONE:
        break;
    }
}

static void refuse_params(wire_decoder *decoder, const method_shape *shape) {
    char listed[64] = "";
    size_t used = 0;
    for (uint32_t i = 0; i < method_parameter_count(shape) && used < sizeof listed; i++)
        used += (size_t)snprintf(listed + used, sizeof listed - used, "%s, ",
                                 parameter_names[shape->parameters[i]]);
    decode_fail(decoder, FTREE_INVALID,
                "the params of '%s' are the array [%soptions], whose options may be left out",
                shape->name, listed);
}

void request_decode(wire_decoder *decoder, rpc_method method, wire_value params,
                    rpc_request *request) {
    ASSERT(method < METHOD_UNKNOWN);
    const method_shape *shape = &method_shapes[method];
    request_start(request, method);
    uint32_t count = method_parameter_count(shape);
    if (shape->parameter_is_optional && params->type == MSGPACK_OBJECT_ARRAY &&
        (params->via.array.size == 0 || params->via.array.ptr->type == MSGPACK_OBJECT_MAP))
        count = 0;
    if (params->type != MSGPACK_OBJECT_ARRAY || params->via.array.size < count ||
        params->via.array.size > count + 1) {
        refuse_params(decoder, shape);
        return;
    }
    if (method_takes(shape, PARAMETER_DATA)) {
        if (!(request->points = decode_allocate(decoder, 1, sizeof *request->points)))
            return;
        *request->points = (ftree_points){0};
    }
    /* The options go first, since `dtype` says how to read `data`. */
    wire_value values = params->via.array.ptr;
    if (params->via.array.size > count && values[count].type != MSGPACK_OBJECT_NIL)
        options_decode(decoder, &values[count], request);
    for (uint32_t i = 0; i < count; i++)
        decode_parameter(decoder, shape->parameters[i], &values[i], request);
}
