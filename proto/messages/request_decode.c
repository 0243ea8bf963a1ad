#include "proto/messages/frames.h"
#include "proto/messages/request.h"
#include "proto/wire/limits.h"

#include <float.h>
#include <stdio.h>

#define MAX_TIMEOUT 3600

static const char *const parameter_names[] = {NULL,        "target", "source", "sources",
                                              "frame",     "parent", "frames", "samples",
                                              "positions", "times",  "data",   "id"};

/* ---- Options ---- */

static ftree_when decode_when(wire_decoder *decoder, wire_value value, const char *what) {
    if (!value_is_text(value))
        return ftree_at(decode_instant(decoder, value, what));
    bool common = value_equals(value, "common");
    if (!common && !value_equals(value, "latest"))
        decode_mismatch(decoder, value, what,
                        "\"latest\", \"common\" or an integer of nanoseconds");
    return (ftree_when){common ? FTREE_COMMON : FTREE_LATEST, 0};
}

static double decode_amount(wire_decoder *decoder, wire_value value, const char *what,
                            bool may_be_zero) {
    double amount = decode_number(decoder, value, what);
    if (amount < 0 || (amount == 0 && !may_be_zero))
        decode_fail(decoder, FTREE_INVALID, "'%s' must be %s", what,
                    may_be_zero ? "0 or more" : "more than 0");
    return amount;
}

static void decode_lookup_option(wire_decoder *decoder, rpc_option option, wire_value value,
                                 ftree_lookup_options *lookup) {
    static const char *const formats[] = {"pose", "matrix", NULL};
    const char *key = option_keys[option];
    switch (option) {
    case OPTION_TIME:
        lookup->time = decode_when(decoder, value, key);
        break;
    case OPTION_SOURCE_TIME:
        lookup->source_time = decode_when(decoder, value, key);
        break;
    case OPTION_FIXED:
        lookup->fixed = decode_text(decoder, value, key);
        break;
    case OPTION_INTERPOLATION:
        lookup->interpolation =
            (ftree_interpolation)decode_word(decoder, value, key, interpolation_words);
        break;
    case OPTION_HOLD:
        lookup->hold = decode_amount(decoder, value, key, true);
        break;
    case OPTION_MAX_AGE: /* in C, 0 means no bound */
        lookup->max_age = fmax(decode_amount(decoder, value, key, true), DBL_MIN);
        break;
    case OPTION_TIMEOUT:
        if ((lookup->timeout = decode_amount(decoder, value, key, true)) > MAX_TIMEOUT)
            decode_fail(decoder, FTREE_INVALID, "'timeout' must be at most %d seconds",
                        MAX_TIMEOUT);
        break;
    default:
        lookup->matrix = decode_word(decoder, value, key, formats);
    }
}

static void decode_option(wire_decoder *decoder, rpc_option option, wire_value value,
                          rpc_request *request) {
    const char *key = option_keys[option];
    switch (option) {
    case OPTION_STAMP:
        request->write.has_stamp = true;
        request->write.stamp = decode_instant(decoder, value, key);
        break;
    case OPTION_KIND:
        request->points->kind =
            (ftree_vector_kind)decode_word(decoder, value, key, vector_kind_words);
        break;
    case OPTION_DTYPE:
        request->points->dtype = (ftree_dtype)decode_word(decoder, value, key, dtype_words);
        break;
    case OPTION_WINDOW:
        request->window = decode_amount(decoder, value, key, false);
        break;
    case OPTION_MAX_RATE:
        request->max_rate = decode_amount(decoder, value, key, false);
        break;
    case OPTION_RECURSIVE:
        request->recursive = decode_bool(decoder, value, key);
        break;
    case OPTION_FRAMES:
        request->names = decode_names(decoder, value, key, MAX_ENTRIES, &request->count);
        break;
    case OPTION_LIMIT:
        if ((request->limit = decode_count(decoder, value, key)) == 0)
            decode_fail(decoder, FTREE_INVALID, "'limit' must be more than 0");
        break;
    case OPTION_CURSOR:
        request->cursor = decode_count(decoder, value, key);
        break;
    case OPTION_REPLACE:
        request->replace = decode_text(decoder, value, key);
        break;
    case OPTION_NAME:
        request->name = decode_text(decoder, value, key);
        break;
    case OPTION_TOKEN: /* a mismatch would quote a string, and this is none */
        request->token = decode_text(decoder, value, key);
        break;
    default:
        decode_lookup_option(decoder, option, value, &request->lookup);
    }
}

static void decode_options(wire_decoder *decoder, wire_value value, rpc_request *request) {
    wire_value fields[OPTION_COUNT];
    uint32_t present = decode_fields(decoder, value, "options", option_keys,
                                     method_shapes[request->method].options, fields);
    for (; present; present &= present - 1) {
        rpc_option option = (rpc_option)__builtin_ctz(present);
        decode_option(decoder, option, fields[option], request);
    }
    ftree_when_kind time = request->lookup.time.kind;
    if (!fields[OPTION_FIXED] != !fields[OPTION_SOURCE_TIME])
        decode_fail(decoder, FTREE_INVALID, "'fixed' and 'source_time' must be given together");
    if (request->method == METHOD_VELOCITY && fields[OPTION_TIME] && time == FTREE_LATEST)
        decode_fail(decoder, FTREE_INVALID, "a velocity's 'time' is \"common\" or an instant");
    if (request->method == METHOD_SUBSCRIBE && time == FTREE_INSTANT)
        decode_fail(decoder, FTREE_INVALID, "a subscription's 'time' is \"latest\" or \"common\"");
}

/* ---- Parameters ---- */

static void decode_entries(wire_decoder *decoder, rpc_parameter parameter, wire_value value,
                           rpc_request *request) {
    msgpack_object_array array =
        decode_array(decoder, value, parameter_names[parameter], MAX_ENTRIES);
    size_t size = parameter == PARAMETER_FRAMES    ? sizeof(ftree_frame)
                  : parameter == PARAMETER_SAMPLES ? sizeof(ftree_sample)
                                                   : sizeof(ftree_time);
    void *entries = decode_allocate(decoder, array.size, size);
    for (uint32_t i = 0; i < array.size && entries && decoder->status == FTREE_OK; i++) {
        if (parameter == PARAMETER_FRAMES)
            decode_frame(decoder, &array.ptr[i], (ftree_frame *)entries + i);
        else if (parameter == PARAMETER_SAMPLES)
            decode_sample(decoder, &array.ptr[i], (ftree_sample *)entries + i);
        else
            ((ftree_time *)entries)[i] = decode_instant(decoder, &array.ptr[i], "times[]");
    }
    request->frames = entries; /* and so the other members of its union */
    request->count = array.size;
}

static void check_count(wire_decoder *decoder, size_t count, const char *what) {
    if (count > MAX_ENTRIES)
        decode_fail(decoder, FTREE_LIMIT, "'%s' has %zu entries; a message holds at most %d", what,
                    count, MAX_ENTRIES);
}

static void decode_positions(wire_decoder *decoder, wire_value value, rpc_request *request) {
    msgpack_object_map map = decode_map(decoder, value, "positions");
    check_count(decoder, map.size, "positions");
    ftree_position *positions = decode_allocate(decoder, map.size, sizeof *positions);
    for (uint32_t i = 0; i < map.size && positions; i++) {
        decoder->entry = positions[i].joint = decode_text(decoder, &map.ptr[i].key, "joint");
        positions[i].position = decode_number(decoder, &map.ptr[i].val, "position");
        decoder->entry = NULL;
    }
    request->positions = positions;
    request->count = map.size;
}

static double decode_coordinate(wire_decoder *decoder, wire_value value) {
    bool is_float = value->type == MSGPACK_OBJECT_FLOAT32 || value->type == MSGPACK_OBJECT_FLOAT64;
    if (is_float && isinf(value->via.f64))
        decode_fail(decoder, FTREE_INVALID, "'data' holds an infinity; NaN marks a missing point");
    return is_float ? value->via.f64 : decode_number(decoder, value, "data[][]");
}

static void decode_data(wire_decoder *decoder, wire_value value, rpc_request *request) {
    ftree_points *points = request->points;
    if (value->type == MSGPACK_OBJECT_BIN) {
        points->count = 1;
        points->in = points->out =
            decode_packed(decoder, value, "data", points_bytes(points), &points->count);
        return;
    }
    /* The reply would not fit in a message. */
    msgpack_object_array rows = decode_array(decoder, value, "data", MAX_MESSAGE_BYTES / 28);
    double *numbers = decode_allocate(decoder, rows.size, 3 * sizeof *numbers);
    for (size_t i = 0; i < rows.size && numbers && decoder->status == FTREE_OK; i++) {
        wire_value row = &rows.ptr[i];
        if (row->type != MSGPACK_OBJECT_ARRAY || row->via.array.size != 3)
            decode_mismatch(decoder, row, "data[]", "[x, y, z]");
        for (size_t axis = 0; axis < 3 && decoder->status == FTREE_OK; axis++)
            numbers[3 * i + axis] = decode_coordinate(decoder, &row->via.array.ptr[axis]);
    }
    *points = (ftree_points){points->kind, FTREE_F64, rows.size, numbers, numbers, false, 0};
    request->points_as_array = true;
}

static void decode_parameter(wire_decoder *decoder, rpc_parameter parameter, wire_value value,
                             rpc_request *request) {
    const char *what = parameter_names[parameter];
    bool nil = value->type == MSGPACK_OBJECT_NIL;
    switch (parameter) {
    case PARAMETER_TARGET:
        request->target = nil ? NULL : decode_text(decoder, value, what);
        break;
    case PARAMETER_SOURCE:
        request->source = decode_text(decoder, value, what);
        break;
    case PARAMETER_FRAME:
        request->frame = decode_text(decoder, value, what);
        break;
    case PARAMETER_PARENT:
        request->parent = decode_text(decoder, value, what);
        break;
    case PARAMETER_SOURCES:
        if (!nil)
            request->names = decode_names(decoder, value, what, MAX_ENTRIES, &request->count);
        break;
    case PARAMETER_POSITIONS:
        decode_positions(decoder, value, request);
        break;
    case PARAMETER_DATA:
        decode_data(decoder, value, request);
        break;
    case PARAMETER_ID:
        request->subscription = decode_count(decoder, value, what);
        break;
    default:
        if (parameter == PARAMETER_TIMES && value->type == MSGPACK_OBJECT_BIN) {
            check_count(decoder, value->via.bin.size / sizeof(ftree_time), what);
            request->times =
                decode_packed(decoder, value, what, sizeof(ftree_time), &request->count);
        } else {
            decode_entries(decoder, parameter, value, request);
        }
    }
}

static void refuse_params(wire_decoder *decoder, const method_shape *shape) {
    char listed[64] = "";
    size_t used = 0;
    for (const rpc_parameter *parameter = shape->parameters; *parameter; parameter++)
        used += (size_t)snprintf(listed + used, sizeof listed - used, "%s, ",
                                 parameter_names[*parameter]);
    decode_fail(decoder, FTREE_INVALID,
                "the params of '%s' are the array [%soptions], whose options may be left out",
                shape->name, listed);
}

void request_decode(wire_decoder *decoder, rpc_method method, wire_value params,
                    rpc_request *request) {
    const method_shape *shape = &method_shapes[method];
    request_start(request, method);
    uint32_t count = 0;
    while (shape->parameters[count])
        count++;
    if (params->type != MSGPACK_OBJECT_ARRAY || params->via.array.size < count ||
        params->via.array.size > count + 1) {
        refuse_params(decoder, shape);
        return;
    }
    if (method == METHOD_TRANSFORM) {
        if (!(request->points = decode_allocate(decoder, 1, sizeof *request->points)))
            return;
        *request->points = (ftree_points){0};
    }
    /* The options go first, since `dtype` says how to read `data`. */
    wire_value values = params->via.array.ptr;
    if (params->via.array.size > count && values[count].type != MSGPACK_OBJECT_NIL)
        decode_options(decoder, &values[count], request);
    for (uint32_t i = 0; i < count; i++)
        decode_parameter(decoder, shape->parameters[i], &values[i], request);
}
