#include "core/base/assert.h"
#include "core/tree/storage/validate.h"
#include "proto/messages/edits.h"
#include "proto/messages/frames.h"
#include "proto/messages/options_pack.h"
#include "proto/messages/request.h"
#include "proto/wire/limits.h"
#include "proto/wire/rpc.h"

/* ---- Checks for mistakes that the wire cannot express, so the daemon would not see them ---- */

static bool frame_can_be_packed(const ftree_frame *frame) {
    return ftree_kind_name(frame->kind) && ftree_rest_name(frame->rest) &&
           (unsigned)frame->transform.form <= FTREE_FORM_MATRIX &&
           !(frame->kind == FTREE_ROOT && frame->parent);
}

static ftree_status refuse_entry(size_t i, ftree_error *error) {
    return error_set(error, FTREE_INVALID, NULL,
                     "entry %zu has an unknown kind or form, or is a root with a parent", i);
}

static ftree_status check_frame(const ftree_frame *frame, size_t i, ftree_error *error) {
    return frame_can_be_packed(frame) ? validate_frame(frame, error) : refuse_entry(i, error);
}

static ftree_status check_sample(const ftree_sample *sample, size_t i, ftree_error *error) {
    return (unsigned)sample->transform.form <= FTREE_FORM_MATRIX
               ? validate_stamp(sample->has_stamp, sample->stamp, error)
               : refuse_entry(i, error);
}

static ftree_status check_request(const rpc_request *request, ftree_error *error) {
    const method_shape *shape = &method_shapes[request->method];
    const ftree_lookup_options *lookup = &request->lookup;
    const ftree_points *points = request->points;
    if (request->count > MAX_ENTRIES)
        return error_set(error, FTREE_LIMIT, NULL, "that is %zu entries; a call takes at most %d",
                         request->count, MAX_ENTRIES);
    if (points &&
        (points->count > MAX_MESSAGE_BYTES || points_bytes_out(points) > MAX_MESSAGE_BYTES))
        return error_set(error, FTREE_LIMIT, NULL, "%zu points do not fit in a message of %d MiB",
                         points->count, MAX_MESSAGE_BYTES >> 20);
    if (validate_lookup_options(lookup, error) != FTREE_OK ||
        validate_write_options(&request->write, error) != FTREE_OK ||
        validate_edit_options(&request->edit, error) != FTREE_OK ||
        (points && validate_points(points, error) != FTREE_OK))
        return FTREE_INVALID;
    if (validate_set_options(&(ftree_set_options){.replace = request->replace,
                                                  .replace_also = request->replace_also},
                             error) != FTREE_OK)
        return FTREE_INVALID;
    if (lookup->fixed && !(shape->options & OPTION(FIXED)))
        return error_set(error, FTREE_INVALID, NULL, "this read does not take a 'fixed' frame");
    if (lookup->has_as_of && !(shape->options & OPTION(AS_OF)))
        return error_set(error, FTREE_INVALID, NULL, "only reads take 'as_of'");
    if (request->write.edit && !(shape->options & OPTION(DRY_RUN)))
        return error_set(error, FTREE_INVALID, NULL, "samples take no 'edit' options");
    if (request->write.ttl != 0 && !(shape->options & OPTION(TTL)))
        return error_set(error, FTREE_INVALID, NULL, "only 'publish' takes a 'ttl'");
    if (request->method == METHOD_ATTACH && (unsigned)request->transform->form > FTREE_FORM_MATRIX)
        return refuse_entry(0, error);
    size_t frames = method_takes(shape, PARAMETER_FRAMES) ? request->count : 0;
    for (size_t i = 0; i < frames; i++)
        if (check_frame(&request->frames[i], i, error) != FTREE_OK)
            return FTREE_INVALID;
    size_t samples = method_takes(shape, PARAMETER_SAMPLES) ? request->count : 0;
    for (size_t i = 0; i < samples; i++)
        if (check_sample(&request->samples[i], i, error) != FTREE_OK)
            return FTREE_INVALID;
    return FTREE_OK;
}

/* ---- One function for each type of parameter ---- */

static void pack_text_parameter(wire_buffer *out, const char *text, size_t count) {
    (void)count;
    pack_text(out, text);
}

static void pack_text_or_nil_parameter(wire_buffer *out, const char *text, size_t count) {
    pack_text_parameter(out, text, count);
}

static void pack_count_parameter(wire_buffer *out, uint64_t value, size_t count) {
    (void)count;
    pack_uint(out, value);
}

static void pack_names_or_nil_parameter(wire_buffer *out, const char *const *names, size_t count) {
    if (names)
        pack_names(out, names, count);
    else
        pack_nil(out);
}

static void pack_count_or_nil_parameter(wire_buffer *out, uint64_t value, size_t count) {
    if (value)
        pack_count_parameter(out, value, count);
    else
        pack_nil(out);
}

/* One name goes without a list, which is all that an older daemon takes. */
static void pack_some_names_parameter(wire_buffer *out, const char *const *names, size_t count) {
    if (count == 1)
        pack_text(out, names[0]);
    else
        pack_names(out, names, count);
}

static void pack_transform_parameter(wire_buffer *out, const ftree_transform *transform,
                                     size_t count) {
    (void)count;
    open_list map = open_record(out);
    pack_transform(&map, transform);
    list_close(&map);
}

static void pack_updates_parameter(wire_buffer *out, const ftree_update *updates, size_t count) {
    pack_array(out, count);
    for (size_t i = 0; i < count; i++)
        pack_update(out, &updates[i]);
}

static void pack_frames_parameter(wire_buffer *out, const ftree_frame *frames, size_t count) {
    pack_array(out, count);
    for (size_t i = 0; i < count; i++)
        pack_frame(out, &frames[i]);
}

static void pack_samples_parameter(wire_buffer *out, const ftree_sample *samples, size_t count) {
    pack_array(out, count);
    for (size_t i = 0; i < count; i++)
        pack_sample(out, &samples[i]);
}

static void pack_positions_parameter(wire_buffer *out, const ftree_position *positions,
                                     size_t count) {
    pack_map(out, count);
    for (size_t i = 0; i < count; i++) {
        pack_text(out, positions[i].joint);
        pack_double(out, positions[i].position);
    }
}

static void pack_times_parameter(wire_buffer *out, const ftree_time *times, size_t count) {
    pack_bytes(out, times, count * sizeof *times);
}

static void pack_points_parameter(wire_buffer *out, const ftree_points *points, size_t count) {
    (void)count;
    pack_bytes(out, points->in, points_bytes_in(points));
}

/* ---- The message ---- */

static void pack_parameter(wire_buffer *out, rpc_parameter parameter, const rpc_request *request) {
    ASSERT(parameter != PARAMETER_NONE);
    switch (parameter) {
#define X(id, name, type, member)                                                                  \
    case PARAMETER_##id:                                                                           \
        pack_##type##_parameter(out, request->member, request->count);                             \
        break;
        RPC_PARAMETERS(X)
#undef X
    case PARAMETER_NONE:
        break;
    }
}

ftree_status request_pack(wire_buffer *out, uint64_t id, const rpc_request *request,
                          ftree_error *error) {
    ASSERT(request->method < METHOD_UNKNOWN);
    ftree_status status = check_request(request, error);
    if (status != FTREE_OK)
        return status;
    const method_shape *shape = &method_shapes[request->method];
    size_t start = out->size, count = method_parameter_count(shape);
    rpc_pack_request(out, id, shape->name);
    pack_array(out, count + 1);
    for (size_t i = 0; i < count; i++)
        pack_parameter(out, shape->parameters[i], request);
    options_pack(out, request);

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
