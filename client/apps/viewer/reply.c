#include "client/apps/viewer/reply.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

viewer_reply viewer_json(json_t *value) {
    char *body = value ? json_dumps(value, JSON_COMPACT) : NULL;
    json_decref(value);
    return (viewer_reply){MHD_HTTP_OK, "application/json", body, body ? strlen(body) : 0, false};
}

viewer_reply viewer_binary(void *bytes, size_t size) {
    return (viewer_reply){MHD_HTTP_OK, "application/octet-stream", bytes, size, false};
}

viewer_reply viewer_failure(const ftree_error *error) {
    viewer_reply reply = viewer_json(
        json_pack("{ss ss}", "code", ftree_status_name(error->status), "message", error->message));
    reply.status =
        ftree_is_refusal(error->status) ? MHD_HTTP_CONFLICT : MHD_HTTP_SERVICE_UNAVAILABLE;
    return reply;
}

viewer_reply viewer_json_or_failure(json_t *value, const ftree_error *error) {
    if (error->status == FTREE_OK)
        return viewer_json(value);
    json_decref(value);
    return viewer_failure(error);
}

json_t *json_with_item(json_t *array, json_t *item) {
    if (json_array_append_new(array, item) == 0)
        return array;
    json_decref(array);
    return NULL;
}

json_t *json_with_member(json_t *object, const char *key, json_t *value) {
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *json_vector(ftree_vec3 v) {
    return json_pack("[fff]", v.x, v.y, v.z);
}

json_t *json_columns(ftree_affine pose) {
    json_t *numbers = json_array();
    for (int i = 0; i < 12; i++)
        numbers = json_with_item(numbers, json_real(pose.m[i % 3][i / 3]));
    return numbers;
}

static json_t *matrix_json(const ftree_affine *a) {
    json_t *rows = json_array();
    for (int i = 0; i < 3; i++)
        rows = json_with_item(rows,
                              json_pack("[ffff]", a->m[i][0], a->m[i][1], a->m[i][2], a->m[i][3]));
    return json_with_item(rows, json_pack("[iiii]", 0, 0, 0, 1));
}

json_t *json_transform(const ftree_transform *transform) {
    ftree_affine matrix = ftree_transform_to_affine(transform);
    ftree_vec3 origin = {matrix.m[0][3], matrix.m[1][3], matrix.m[2][3]};
    json_t *answer = json_pack("{so sf so}", "translation", json_vector(origin), "distance",
                               ftree_vec3_length(origin), "matrix", matrix_json(&matrix));
    if (transform->form == FTREE_FORM_MATRIX)
        return answer;
    if (transform->form == FTREE_FORM_TRS)
        answer = json_with_member(answer, "scale", json_vector(transform->trs.scale));
    ftree_quat q = transform->pose.rotation;
    answer = json_with_member(answer, "rotation", json_pack("[ffff]", q.x, q.y, q.z, q.w));
    ftree_euler rpy = ftree_quat_to_euler(q, FTREE_RPY);
    return json_with_member(answer, "rpy", json_pack("[fff]", rpy.first, rpy.second, rpy.third));
}

json_t *json_joint(const ftree_joint *joint) {
    json_t *mimic = joint->mimic ? json_pack("{ss sf sf}", "joint", joint->mimic, "multiplier",
                                             joint->multiplier, "offset", joint->offset)
                                 : NULL;
    return json_pack("{ss ss so so* so* so*}", "name", joint->name, "type",
                     ftree_joint_type_name(joint->type), "axis", json_vector(joint->axis), "lower",
                     joint->has_lower ? json_real(joint->lower) : NULL, "upper",
                     joint->has_upper ? json_real(joint->upper) : NULL, "mimic", mimic);
}

json_t *json_instant(ftree_time instant) {
    return json_sprintf("%" PRId64, instant);
}
