#include "client/apps/viewer/api.h"

#include <endian.h>
#include <jansson.h>
#include <math.h>
#include <microhttpd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Takes ownership of `value`. Jansson's builders pass a failure on as NULL, so only this function
 * checks for it. */
static viewer_reply json_reply(unsigned status, json_t *value) {
    char *body = value ? json_dumps(value, JSON_COMPACT) : NULL;
    json_decref(value);
    return (viewer_reply){status, "application/json", body, body ? strlen(body) : 0};
}

/* These functions take ownership of both values, and return NULL if either is NULL. */

static json_t *with_item(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

static json_t *with_member(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

viewer_reply viewer_failure(const ftree_error *error) {
    unsigned status =
        ftree_is_refusal(error->status) ? MHD_HTTP_CONFLICT : MHD_HTTP_SERVICE_UNAVAILABLE;
    return json_reply(status, json_pack("{ss ss}", "code", ftree_status_name(error->status),
                                        "message", error->message));
}

/* ---- Frames ---- */

static json_t *warnings_json(const ftree_frame_info *info) {
    json_t *warnings = json_array();
    for (size_t i = 0; i < info->warning_count; i++) {
        const ftree_warning *warning = &info->warnings[i];
        warnings = with_item(warnings, json_pack("{ss ss ss?}", "code", warning->code, "evidence",
                                                 warning->evidence, "advice",
                                                 ftree_warning_advice(warning->code)));
    }
    return warnings;
}

static json_t *with_motion(json_t *entry, const ftree_frame_info *info) {
    const ftree_frame *frame = &info->frame;
    json_t *publishers = json_array();
    for (size_t i = 0; i < info->publisher_count; i++)
        publishers = with_item(publishers, json_string(info->publishers[i]));
    entry = with_member(entry, "publishers", publishers);
    entry = with_member(entry, "warnings", warnings_json(info));
    entry = with_member(entry, "samples", json_integer((json_int_t)info->samples));
    entry = with_member(entry, "rate", json_real(info->rate));
    entry = with_member(entry, "age", info->age < 0 ? json_null() : json_real(info->age));
    entry = with_member(entry, "restored", json_boolean(info->restored));
    if (frame->kind == FTREE_JOINT)
        return with_member(entry, "joint", json_string(frame->joint.name));
    return with_member(entry, "rest", json_string(ftree_rest_name(frame->rest)));
}

static void add_frame(void *context, const ftree_frame_info *info) {
    json_t **frames = context;
    const ftree_frame *frame = &info->frame;
    json_t *entry = json_pack("{ss ss? ss}", "frame", frame->name, "parent", frame->parent, "kind",
                              ftree_kind_name(frame->kind));
    if (frame->kind == FTREE_DYNAMIC || frame->kind == FTREE_JOINT)
        entry = with_motion(entry, info);
    *frames = with_item(*frames, entry);
}

viewer_reply viewer_frames(ftree_client *client) {
    json_t *frames = json_array();
    ftree_error error;
    if (ftree_client_frames(client, add_frame, &frames, &error) == FTREE_OK)
        return json_reply(MHD_HTTP_OK, frames);
    json_decref(frames);
    return viewer_failure(&error);
}

/* ---- Poses: for each frame its name, a NUL and 12 little-endian doubles ---- */

static void add_pose(void *context, const char *source, const ftree_result *result,
                     const ftree_error *error) {
    (void)error; /* The page shows the error when the user selects the frame. */
    ftree_affine pose = result ? ftree_transform_to_affine(&result->transform) : (ftree_affine){0};
    uint64_t numbers[4][3];
    for (int column = 0; column < 4; column++)
        for (int row = 0; row < 3; row++) {
            union {
                double real;
                uint64_t bits;
            } number = {result ? pose.m[row][column] : NAN};
            numbers[column][row] = htole64(number.bits);
        }
    fwrite(source, 1, strlen(source) + 1, context);
    fwrite(numbers, 1, sizeof numbers, context);
}

viewer_reply viewer_poses(ftree_client *client, const char *target) {
    viewer_reply reply = {MHD_HTTP_OK, "application/octet-stream", NULL, 0};
    FILE *out = open_memstream(&reply.body, &reply.size);
    if (!out)
        return reply;
    ftree_error error;
    ftree_status status = ftree_client_lookup_many(
        client, target, NULL, 0, &(ftree_lookup_options){.matrix = true}, add_pose, out, &error);
    bool whole = !ferror(out);
    if (fclose(out) != 0 || !whole || status != FTREE_OK) {
        free(reply.body);
        reply.body = NULL;
    }
    return status == FTREE_OK ? reply : viewer_failure(&error);
}

/* ---- One transform, in every form that it has ---- */

static json_t *vector_json(ftree_vec3 v) {
    return json_pack("[fff]", v.x, v.y, v.z);
}

static json_t *matrix_json(const ftree_affine *a) {
    json_t *rows = json_array();
    for (int i = 0; i < 3; i++)
        rows = with_item(rows, json_pack("[ffff]", a->m[i][0], a->m[i][1], a->m[i][2], a->m[i][3]));
    return with_item(rows, json_pack("[iiii]", 0, 0, 0, 1));
}

static json_t *result_json(const ftree_result *result) {
    const ftree_transform *transform = &result->transform;
    ftree_affine matrix = ftree_transform_to_affine(transform);
    ftree_vec3 origin = {matrix.m[0][3], matrix.m[1][3], matrix.m[2][3]};
    json_t *answer = json_pack("{so sf so sb sb}", "translation", vector_json(origin), "distance",
                               ftree_vec3_length(origin), "matrix", matrix_json(&matrix), "at_rest",
                               result->at_rest, "restored", result->restored);
    if (transform->form == FTREE_FORM_MATRIX)
        return answer;
    if (transform->form == FTREE_FORM_TRS)
        answer = with_member(answer, "scale", vector_json(transform->trs.scale));
    ftree_quat q = transform->pose.rotation;
    answer = with_member(answer, "rotation", json_pack("[ffff]", q.x, q.y, q.z, q.w));
    ftree_euler rpy = ftree_quat_to_euler(q, FTREE_RPY);
    return with_member(answer, "rpy", json_pack("[fff]", rpy.first, rpy.second, rpy.third));
}

viewer_reply viewer_lookup(ftree_client *client, const char *target, const char *source) {
    ftree_result result;
    ftree_error error;
    ftree_status status = ftree_client_lookup(client, target, source, NULL, &result, &error);
    if (status == FTREE_SHEARED || status == FTREE_SINGULAR) {
        ftree_lookup_options as_matrix = {.matrix = true};
        status = ftree_client_lookup(client, target, source, &as_matrix, &result, &error);
    }
    return status == FTREE_OK ? json_reply(MHD_HTTP_OK, result_json(&result))
                              : viewer_failure(&error);
}
