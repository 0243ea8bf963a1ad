#include "core/tree/storage/validate.h"
#include "proto/messages/frames.h"
#include "proto/messages/request.h"
#include "proto/wire/limits.h"
#include "proto/wire/rpc.h"

/* ---- What has no spelling on the wire, where the daemon cannot refuse it ---- */

static bool frame_has_words(const ftree_frame *frame) {
    return ftree_kind_name(frame->kind) && ftree_rest_name(frame->rest) &&
           (unsigned)frame->transform.form <= FTREE_FORM_MATRIX &&
           !(frame->kind == FTREE_ROOT && frame->parent);
}

static ftree_status refuse_entry(size_t i, ftree_error *error) {
    return error_set(error, FTREE_INVALID, NULL,
                     "entry %zu is of no known kind or form, or is a root with a parent", i);
}

static ftree_status check_frame(const ftree_frame *frame, size_t i, ftree_error *error) {
    return frame_has_words(frame) ? validate_frame(frame, error) : refuse_entry(i, error);
}

static ftree_status check_sample(const ftree_sample *sample, size_t i, ftree_error *error) {
    return (unsigned)sample->transform.form <= FTREE_FORM_MATRIX
               ? validate_stamp(sample->has_stamp, sample->stamp, error)
               : refuse_entry(i, error);
}

static ftree_status check(const rpc_request *request, ftree_error *error) {
    const ftree_lookup_options *lookup = &request->lookup;
    const ftree_points *points = request->points;
    if (request->count > MAX_ENTRIES)
        return error_set(error, FTREE_LIMIT, NULL, "that is %zu entries; a call takes at most %d",
                         request->count, MAX_ENTRIES);
    if (points && (points->count > MAX_MESSAGE_BYTES || points_bytes(points) > MAX_MESSAGE_BYTES))
        return error_set(error, FTREE_LIMIT, NULL, "%zu points do not fit in a message of %d MiB",
                         points->count, MAX_MESSAGE_BYTES >> 20);
    if (validate_lookup_options(lookup, error) != FTREE_OK ||
        validate_write_options(&request->write, error) != FTREE_OK ||
        (points && validate_points(points, error) != FTREE_OK))
        return FTREE_INVALID;
    if (lookup->fixed && !(method_shapes[request->method].options >> OPTION_FIXED & 1))
        return error_set(error, FTREE_INVALID, NULL, "this read takes no 'fixed' frame");
    for (size_t i = 0; request->method == METHOD_SET && i < request->count; i++)
        if (check_frame(&request->frames[i], i, error) != FTREE_OK)
            return FTREE_INVALID;
    for (size_t i = 0; request->method == METHOD_PUBLISH && i < request->count; i++)
        if (check_sample(&request->samples[i], i, error) != FTREE_OK)
            return FTREE_INVALID;
    return FTREE_OK;
}

/* ---- Options: only those that the method takes, and that are not their default ---- */

typedef struct option_list {
    open_list map;
    uint32_t allowed;
} option_list;

/* Where to write the option's value, or NULL if it is to be left out. */
static inline wire_buffer *option(option_list *list, rpc_option which, bool given) {
    return given && list->allowed >> which & 1 ? list_key(&list->map, option_keys[which]) : NULL;
}

static inline void option_text(option_list *list, rpc_option which, const char *text) {
    if (option(list, which, text))
        pack_text(list->map.out, text);
}

static inline void option_number(option_list *list, rpc_option which, double number) {
    if (option(list, which, number != 0))
        pack_double(list->map.out, number);
}

static inline void option_when(option_list *list, rpc_option which, ftree_when when, bool needed) {
    if (!option(list, which, needed || when.kind != FTREE_LATEST))
        return;
    if (when.kind == FTREE_INSTANT)
        pack_int(list->map.out, when.instant);
    else
        pack_text(list->map.out, when.kind == FTREE_COMMON ? "common" : "latest");
}

static void pack_options(wire_buffer *out, const rpc_request *request) {
    const ftree_lookup_options *lookup = &request->lookup;
    option_list list = {open_record(out), method_shapes[request->method].options};
    option_when(&list, OPTION_TIME, lookup->time, false);
    option_when(&list, OPTION_SOURCE_TIME, lookup->source_time, lookup->fixed);
    option_text(&list, OPTION_FIXED, lookup->fixed);
    option_text(&list, OPTION_INTERPOLATION,
                lookup->interpolation ? interpolation_words[lookup->interpolation] : NULL);
    option_text(&list, OPTION_FORMAT, lookup->matrix ? "matrix" : NULL);
    option_number(&list, OPTION_HOLD, lookup->hold);
    option_number(&list, OPTION_MAX_AGE, lookup->max_age);
    option_number(&list, OPTION_TIMEOUT, lookup->timeout);
    option_number(&list, OPTION_WINDOW, request->window);
    option_number(&list, OPTION_MAX_RATE, request->max_rate);
    option_text(&list, OPTION_REPLACE, request->replace);
    option_text(&list, OPTION_NAME, request->name);
    option_text(&list, OPTION_TOKEN, request->token);
    if (request->points) {
        option_text(&list, OPTION_KIND, vector_kind_words[request->points->kind]);
        option_text(&list, OPTION_DTYPE, dtype_words[request->points->dtype]);
    }
    if (option(&list, OPTION_STAMP, request->write.has_stamp))
        pack_int(out, request->write.stamp);
    if (option(&list, OPTION_RECURSIVE, request->recursive))
        pack_bool(out, true);
    if (option(&list, OPTION_FRAMES, request->names))
        pack_names(out, request->names, request->count);
    if (option(&list, OPTION_CURSOR, request->cursor))
        pack_uint(out, request->cursor);
    list_close(&list.map);
}

/* ---- Parameters ---- */

static void pack_entries(wire_buffer *out, rpc_parameter parameter, const rpc_request *request) {
    if (parameter == PARAMETER_POSITIONS)
        pack_map(out, request->count);
    else
        pack_array(out, request->count);
    for (size_t i = 0; i < request->count; i++) {
        if (parameter == PARAMETER_FRAMES) {
            pack_frame(out, &request->frames[i]);
        } else if (parameter == PARAMETER_SAMPLES) {
            pack_sample(out, &request->samples[i]);
        } else {
            pack_text(out, request->positions[i].joint);
            pack_double(out, request->positions[i].position);
        }
    }
}

static void pack_parameter(wire_buffer *out, rpc_parameter parameter, const rpc_request *request) {
    switch (parameter) {
    case PARAMETER_TARGET:
        pack_text(out, request->target);
        break;
    case PARAMETER_SOURCE:
        pack_text(out, request->source);
        break;
    case PARAMETER_FRAME:
        pack_text(out, request->frame);
        break;
    case PARAMETER_PARENT:
        pack_text(out, request->parent);
        break;
    case PARAMETER_SOURCES:
        if (request->names)
            pack_names(out, request->names, request->count);
        else
            pack_nil(out);
        break;
    case PARAMETER_TIMES:
        pack_bytes(out, request->times, request->count * sizeof(ftree_time));
        break;
    case PARAMETER_DATA:
        pack_bytes(out, request->points->in, points_bytes(request->points));
        break;
    case PARAMETER_ID:
        pack_uint(out, request->subscription);
        break;
    default:
        pack_entries(out, parameter, request);
    }
}

ftree_status request_pack(wire_buffer *out, uint64_t id, const rpc_request *request,
                          ftree_error *error) {
    ftree_status status = check(request, error);
    if (status != FTREE_OK)
        return status;
    const method_shape *shape = &method_shapes[request->method];
    size_t start = out->size, count = 0;
    while (shape->parameters[count])
        count++;
    rpc_pack_request(out, id, shape->name);
    pack_array(out, count + 1);
    for (size_t i = 0; i < count; i++)
        pack_parameter(out, shape->parameters[i], request);
    pack_options(out, request);

    if (out->failed)
        status = error_no_memory(error);
    else if (out->size - start > MAX_MESSAGE_BYTES)
        status = error_set(error, FTREE_LIMIT, NULL,
                           "the request takes %zu bytes; a message holds at most %d MiB",
                           out->size - start, MAX_MESSAGE_BYTES >> 20);
    if (status != FTREE_OK)
        buffer_rewind(out, start);
    return status;
}
