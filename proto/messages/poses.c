#include "proto/messages/poses.h"

#include "proto/wire/rpc.h"

static void pack_numbers(wire_buffer *out, const double *numbers, size_t count) {
    pack_array(out, count);
    for (size_t i = 0; i < count; i++)
        pack_double(out, numbers[i]);
}

void pack_vector(wire_buffer *out, ftree_vec3 vector) {
    pack_numbers(out, (double[]){vector.x, vector.y, vector.z}, 3);
}

ftree_vec3 decode_vector(wire_decoder *decoder, wire_value value, const char *what) {
    double v[3];
    decode_numbers(decoder, value, what, v, 3);
    return (ftree_vec3){v[0], v[1], v[2]};
}

void pack_transform(open_list *map, const ftree_transform *transform) {
    if (transform->form == FTREE_FORM_MATRIX) {
        pack_array(list_key(map, "matrix"), 4);
        for (int row = 0; row < 3; row++)
            pack_numbers(map->out, transform->matrix.m[row], 4);
        pack_numbers(map->out, (double[]){0, 0, 0, 1}, 4);
        return;
    }
    ftree_quat q = transform->pose.rotation;
    pack_vector(list_key(map, "translation"), transform->pose.translation);
    pack_numbers(list_key(map, "rotation"), (double[]){q.x, q.y, q.z, q.w}, 4);
    if (transform->form == FTREE_FORM_TRS)
        pack_vector(list_key(map, "scale"), transform->trs.scale);
}

static void decode_matrix(wire_decoder *decoder, wire_value value, ftree_affine *matrix) {
    *matrix = ftree_affine_identity();
    if (value->type != MSGPACK_OBJECT_ARRAY || value->via.array.size != 4) {
        decode_mismatch(decoder, value, "matrix", "4 rows of 4 numbers");
        return;
    }
    double last[4];
    for (int row = 0; row < 4; row++)
        decode_numbers(decoder, &value->via.array.ptr[row], "matrix[row]",
                       row < 3 ? matrix->m[row] : last, 4);
    /* A matrix that was inverted in floating point may have a rounding error in its last row. */
    if (fabs(last[0]) + fabs(last[1]) + fabs(last[2]) + fabs(last[3] - 1) > 1e-12)
        decode_fail(decoder, FTREE_INVALID,
                    "the last row of 'matrix' must be 0 0 0 1; the translation is its last column");
}

void decode_transform(wire_decoder *decoder, const wire_value *fields, ftree_transform *transform) {
    if (fields[KEY_MATRIX]) {
        if (fields[KEY_TRANSLATION] || fields[KEY_ROTATION] || fields[KEY_SCALE])
            decode_fail(decoder, FTREE_INVALID,
                        "give either 'matrix', or 'translation', 'rotation' and 'scale'");
        transform->form = FTREE_FORM_MATRIX;
        decode_matrix(decoder, fields[KEY_MATRIX], &transform->matrix);
        return;
    }
    ftree_trs *trs = &transform->trs;
    double q[4] = {0, 0, 0, 1};
    if (fields[KEY_ROTATION])
        decode_numbers(decoder, fields[KEY_ROTATION], "rotation", q, 4);
    *trs = (ftree_trs){{0, 0, 0}, {q[0], q[1], q[2], q[3]}, {1, 1, 1}};
    if (fields[KEY_TRANSLATION])
        trs->translation = decode_vector(decoder, fields[KEY_TRANSLATION], "translation");
    if (fields[KEY_SCALE])
        trs->scale = decode_vector(decoder, fields[KEY_SCALE], "scale");
    transform->form = fields[KEY_SCALE] ? FTREE_FORM_TRS : FTREE_FORM_POSE;
}

void pack_stamp(open_list *map, bool has_stamp, ftree_time stamp) {
    if (has_stamp)
        pack_int(list_key(map, "stamp"), stamp);
    else
        pack_nil(list_key(map, "stamp"));
}

static const char *const flag_keys[FLAG_KEY_COUNT] = {FLAG_KEYS};

void pack_flags(open_list *map, ftree_flags flags) {
    const bool values[FLAG_KEY_COUNT] = {flags.at_rest, flags.restored, flags.gap, flags.imprecise};
    for (int i = 0; i < FLAG_KEY_COUNT; i++)
        if (values[i])
            pack_bool(list_key(map, flag_keys[i]), true);
}

ftree_flags decode_flags(wire_decoder *decoder, const wire_value *fields) {
    bool values[FLAG_KEY_COUNT];
    for (int i = 0; i < FLAG_KEY_COUNT; i++)
        values[i] = fields[i] && decode_bool(decoder, fields[i], flag_keys[i]);
    return (ftree_flags){values[0], values[1], values[2], values[3], {0}};
}

void pack_result(wire_buffer *out, const ftree_result *result) {
    open_list map = open_record(out);
    pack_stamp(&map, result->has_stamp, result->stamp);
    pack_transform(&map, &result->transform);
    if (result->root[0])
        pack_text(list_key(&map, "root"), result->root);
    pack_flags(&map, (ftree_flags){.at_rest = result->at_rest,
                                   .restored = result->restored,
                                   .gap = result->gap});
    list_close(&map);
}

enum {
    STAMP = TRANSFORM_KEY_COUNT,
    ROOT,
    FLAGS,
    ERROR = FLAGS + FLAG_KEY_COUNT,
    KEYS
};
static const char *const keys[KEYS + 1] = {
    TRANSFORM_KEYS, [STAMP] = "stamp", [ROOT] = "root", [FLAGS] = FLAG_KEYS, [ERROR] = "error"};

static void fields_to_result(wire_decoder *decoder, const wire_value *fields,
                             ftree_result *result) {
    /* In a write, a missing part is the identity. In an answer that would be a guess, so it is an
     * error. */
    for (int key = KEY_TRANSLATION; key <= KEY_ROTATION && !fields[KEY_MATRIX]; key++)
        decode_required(decoder, fields[key], keys[key]);
    decode_transform(decoder, fields, &result->transform);
    result->has_stamp = fields[STAMP];
    result->stamp = fields[STAMP] ? decode_instant(decoder, fields[STAMP], "stamp") : 0;
    ftree_flags flags = decode_flags(decoder, &fields[FLAGS]);
    result->at_rest = flags.at_rest;
    result->restored = flags.restored;
    result->gap = flags.gap;
    memset(result->reserved, 0, sizeof result->reserved);
    const char *root = fields[ROOT] ? decode_text(decoder, fields[ROOT], "root") : "";
    size_t length = strnlen(root, FTREE_NAME_MAX);
    memcpy(result->root, root, length);
    result->root[length] = '\0';
}

void decode_result(wire_decoder *decoder, wire_value value, ftree_result *result) {
    wire_value fields[KEYS];
    decode_fields(decoder, value, "pose", keys, ALL_KEYS, fields);
    fields_to_result(decoder, fields, result);
}

void pack_answer(wire_buffer *out, const ftree_result *result, const ftree_error *error) {
    if (result) {
        pack_result(out, result);
        return;
    }
    pack_map(out, 1);
    pack_text(out, "error");
    pack_error(out, error);
}

void decode_answers(wire_decoder *decoder, wire_value value, ftree_result_fn *on_result,
                    void *context) {
    msgpack_object_map map = decode_map(decoder, value, "poses");
    for (uint32_t i = 0; i < map.size && decoder->status == FTREE_OK; i++) {
        const char *source = decode_text(decoder, &map.ptr[i].key, "source");
        wire_value fields[KEYS];
        ftree_result result;
        ftree_error error;
        decode_fields(decoder, &map.ptr[i].val, "pose", keys, ALL_KEYS, fields);
        if (fields[ERROR])
            decode_error(decoder, fields[ERROR], &error);
        else
            fields_to_result(decoder, fields, &result);
        if (decoder->status == FTREE_OK)
            on_result(context, source, fields[ERROR] ? NULL : &result,
                      fields[ERROR] ? &error : NULL);
    }
}
