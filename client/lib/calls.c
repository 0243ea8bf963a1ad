/* The public calls, except those in edits.c, samples.c and subscribe.c. Each builds a request and
 * says where its result goes. */
#include "client/lib/client.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/joint_set.h"
#include "proto/messages/metrics.h"
#include "proto/messages/poses.h"
#include "proto/messages/results.h"

/* ---- Writes ---- */

static ftree_status stamped_write(ftree_client *client, rpc_request *request,
                                  const ftree_write_options *options, ftree_error *error) {
    if (options)
        request->write = *options;
    return client_call_start(client, request, (client_call){.error = error});
}

ftree_status ftree_client_publish(ftree_client *client, const ftree_sample *samples, size_t count,
                                  const ftree_write_options *options, ftree_error *error) {
    rpc_request request = {METHOD_PUBLISH, .samples = samples, .count = count};
    return stamped_write(client, &request, options, error);
}

ftree_status ftree_client_set_joints(ftree_client *client, const ftree_position *positions,
                                     size_t count, const ftree_write_options *options,
                                     ftree_error *error) {
    rpc_request request = {METHOD_SET_JOINTS, .positions = positions, .count = count};
    return stamped_write(client, &request, options, error);
}

static ftree_status write_joints(void *client, const ftree_position *positions, size_t count,
                                 const ftree_write_options *options, ftree_error *error) {
    return ftree_client_set_joints(client, positions, count, options, error);
}

ftree_status ftree_client_prepare_joints(ftree_client *client, const char *const *joints,
                                         size_t count, ftree_joint_set **set, ftree_error *error) {
    return joint_set_create(joints, count, write_joints, client, set, error);
}

ftree_status ftree_client_clear_history(ftree_client *client, const char *const *frames,
                                        size_t count, ftree_error *error) {
    /* An empty list may come as NULL, which on the wire would mean every frame. */
    const char *none = NULL;
    rpc_request request = {METHOD_CLEAR_HISTORY, .names = count ? frames : &none, .count = count};
    return client_call_start(client, &request, (client_call){.error = error});
}

ftree_status ftree_client_clear_all_history(ftree_client *client, ftree_error *error) {
    rpc_request request = {.method = METHOD_CLEAR_HISTORY};
    return client_call_start(client, &request, (client_call){.error = error});
}

/* ---- Reads ---- */

static inline ftree_status timed_read(ftree_client *client, rpc_request *request,
                                      const ftree_lookup_options *options, client_call call) {
    if (options)
        request->lookup = *options;
    return client_call_start(client, request, call);
}

static void finish_lookup(const client_call *call, wire_decoder *decoder, wire_value result) {
    decode_result(decoder, result, call->out);
}

ftree_status ftree_client_lookup(ftree_client *client, const char *target, const char *source,
                                 const ftree_lookup_options *options, ftree_result *result,
                                 ftree_error *error) {
    rpc_request request;
    request_start(&request, METHOD_LOOKUP);
    request.target = target;
    request.source = source;
    return timed_read(client, &request, options,
                      (client_call){finish_lookup, result, .error = error, .is_lookup = true});
}

static void finish_world(const client_call *call, wire_decoder *decoder, wire_value result) {
    ftree_result pose;
    decode_result(decoder, result, &pose);
    if (decoder->status == FTREE_OK)
        *(ftree_mat4 *)call->out =
            ftree_mat4_from_affine(ftree_transform_to_affine(&pose.transform));
}

ftree_status ftree_client_world(ftree_client *client, const char *frame,
                                const ftree_lookup_options *options, ftree_mat4 *world_from_frame,
                                ftree_error *error) {
    ftree_lookup_options as_matrix = options ? *options : (ftree_lookup_options){0};
    as_matrix.matrix = true;
    rpc_request request = {METHOD_LOOKUP, .source = frame};
    return timed_read(client, &request, &as_matrix,
                      (client_call){finish_world, world_from_frame, .error = error});
}

static void finish_many(const client_call *call, wire_decoder *decoder, wire_value result) {
    decode_answers(decoder, result, call->on_result, call->context);
}

ftree_status ftree_client_lookup_many(ftree_client *client, const char *target,
                                      const char *const *sources, size_t count,
                                      const ftree_lookup_options *options,
                                      ftree_result_fn *on_result, void *context,
                                      ftree_error *error) {
    rpc_request request = {METHOD_LOOKUP_MANY, .target = target, .names = sources,
                           .count = sources ? count : 0};
    client_call call = {finish_many, .on_result = on_result, .context = context, .error = error};
    return timed_read(client, &request, options, call);
}

static void finish_trajectory(const client_call *call, wire_decoder *decoder, wire_value result) {
    ftree_flags flags = decode_trajectory(decoder, result, call->out, call->count);
    if (call->context)
        *(ftree_flags *)call->context = flags;
}

ftree_status ftree_client_trajectory_with_flags(ftree_client *client, const char *target,
                                                const char *source, const ftree_time *times,
                                                size_t count, const ftree_lookup_options *options,
                                                ftree_pose *poses, ftree_flags *flags,
                                                ftree_error *error) {
    rpc_request request = {METHOD_TRAJECTORY, .target = target, .source = source, .times = times,
                           .count = count};
    return timed_read(
        client, &request, options,
        (client_call){finish_trajectory, poses, count, .context = flags, .error = error});
}

ftree_status ftree_client_trajectory(ftree_client *client, const char *target, const char *source,
                                     const ftree_time *times, size_t count,
                                     const ftree_lookup_options *options, ftree_pose *poses,
                                     ftree_error *error) {
    return ftree_client_trajectory_with_flags(client, target, source, times, count, options, poses,
                                              NULL, error);
}

static void finish_transform(const client_call *call, wire_decoder *decoder, wire_value result) {
    decode_points(decoder, result, call->out);
}

ftree_status ftree_client_transform(ftree_client *client, const char *target, const char *source,
                                    ftree_points *points, const ftree_lookup_options *options,
                                    ftree_error *error) {
    rpc_request request = {METHOD_TRANSFORM, .target = target, .source = source, .points = points};
    return timed_read(client, &request, options,
                      (client_call){finish_transform, points, .error = error});
}

ftree_status ftree_client_deskew(ftree_client *client, const char *target, const char *source,
                                 ftree_points *points, const ftree_time *times,
                                 const ftree_lookup_options *options, ftree_error *error) {
    static const ftree_time none = 0; /* An empty list may come as NULL, which would not be sent. */
    rpc_request request = {METHOD_TRANSFORM, .target = target, .source = source, .points = points,
                           .point_times = {points->count ? times : &none, points->count}};
    if (options)
        request.lookup = *options;
    if (validate_deskew(points, times, &request.lookup, error) != FTREE_OK)
        return FTREE_INVALID;
    return client_call_start(client, &request,
                             (client_call){finish_transform, points, .error = error});
}

static void finish_velocity(const client_call *call, wire_decoder *decoder, wire_value result) {
    decode_velocity(decoder, result, call->out);
}

ftree_status ftree_client_velocity(ftree_client *client, const char *target, const char *source,
                                   double window, const ftree_lookup_options *options,
                                   ftree_velocity *velocity, ftree_error *error) {
    rpc_request request = {METHOD_VELOCITY, .target = target, .source = source, .window = window};
    return timed_read(client, &request, options,
                      (client_call){finish_velocity, velocity, .error = error});
}

static void finish_page(const client_call *call, wire_decoder *decoder, wire_value result) {
    *(uint64_t *)call->out = decode_page(decoder, result, call->on_frame, call->context);
}

ftree_status ftree_client_frames(ftree_client *client, ftree_frame_fn *on_frame, void *context,
                                 ftree_error *error) {
    rpc_request request = {.method = METHOD_FRAMES};
    client_call call = {finish_page, &request.cursor, .on_frame = on_frame, .context = context,
                        .error = error};
    ftree_status status = client_call_now(client, &request, call);
    while (status == FTREE_OK && request.cursor)
        status = client_call_here(client, &request, call);
    return status;
}

static void finish_info(const client_call *call, wire_decoder *decoder, wire_value result) {
    decode_info(decoder, result, call->out);
}

ftree_status ftree_client_info(ftree_client *client, ftree_info *info, ftree_error *error) {
    rpc_request request = {.method = METHOD_INFO};
    return client_call_start(client, &request, (client_call){finish_info, info, .error = error});
}

static void finish_metrics(const client_call *call, wire_decoder *decoder, wire_value result) {
    ftree_metrics metrics;
    decode_metrics(decoder, result, &metrics);
    if (decoder->status == FTREE_OK)
        call->on_metrics(call->context, &metrics);
}

ftree_status ftree_client_metrics(ftree_client *client, ftree_metrics_fn *on_metrics, void *context,
                                  ftree_error *error) {
    rpc_request request = {.method = METHOD_METRICS};
    return client_call_start(client, &request,
                             (client_call){finish_metrics, .on_metrics = on_metrics,
                                           .context = context, .error = error});
}
