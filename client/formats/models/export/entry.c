#include "client/formats/models/export/entry.h"

#include <stdio.h>
#include <string.h>

static bool has_only(const values *v, const char *const *keys) {
    const char *key;
    json_t *value;
    json_object_foreach(v->object, key, value) {
        const char *const *known = keys;
        while (*known && strcmp(*known, key) != 0)
            known++;
        if (!*known)
            return model_fail(v->model, v->place, "unknown key \"%.200s\"", key);
    }
    return true;
}

static bool read_name(const values *v, const char *key, const char **name) {
    const char *text = NULL;
    if (!values_text(v, key, &text))
        return false;
    if (!text)
        return model_fail(v->model, v->place, "\"%s\" is missing", key);
    *name = model_name(v->model, v->place, text);
    return *name != NULL;
}

static bool enter(const values *outer, const char *key, const char *const *keys, values *inner) {
    *inner = (values){outer->model, outer->place, values_get(outer, key)};
    return json_is_object(inner->object)
               ? has_only(inner, keys)
               : model_fail(outer->model, outer->place, "\"%s\" must be an object", key);
}

static bool read_matrix(const values *v, ftree_frame *frame) {
    if (values_get(v, "translation") || values_get(v, "rotation") || values_get(v, "scale"))
        return model_fail(v->model, v->place,
                          "\"matrix\" cannot go with translation, rotation or scale");
    const json_t *rows = values_get(v, "matrix");
    ftree_affine matrix;
    double last[4];
    bool sound = json_array_size(rows) == 4 && values_unpack(json_array_get(rows, 3), last, 4) &&
                 last[0] == 0 && last[1] == 0 && last[2] == 0 && last[3] == 1;
    for (size_t row = 0; sound && row < 3; row++)
        sound = values_unpack(json_array_get(rows, row), matrix.m[row], 4);
    if (!sound)
        return model_fail(v->model, v->place,
                          "\"matrix\" must be 4 rows of 4 numbers, the last being 0, 0, 0, 1");
    frame->transform = ftree_matrix(matrix);
    return true;
}

static bool read_transform(const values *v, ftree_frame *frame) {
    if (values_get(v, "matrix"))
        return read_matrix(v, frame);
    frame->transform.form = values_get(v, "scale") ? FTREE_FORM_TRS : FTREE_FORM_POSE;
    return values_trs(v, &frame->transform.trs);
}

static bool read_rest(const values *v, ftree_frame *frame) {
    const char *word = NULL;
    if (!values_text(v, "rest", &word))
        return false;
    if (!word)
        return true;
    if (frame->kind != FTREE_DYNAMIC)
        return model_fail(v->model, v->place, "only a dynamic frame has \"rest\"");
    for (frame->rest = FTREE_REST_POSE; frame->rest <= FTREE_REST_STATIC; frame->rest++)
        if (strcmp(word, ftree_rest_name(frame->rest)) == 0)
            return true;
    return model_fail(v->model, v->place, "\"rest\" must be pose, none or static");
}

static bool read_joint_type(const values *v, ftree_joint *joint) {
    const char *word = "";
    if (!values_text(v, "type", &word))
        return false;
    for (joint->type = FTREE_REVOLUTE; joint->type <= FTREE_PRISMATIC; joint->type++)
        if (strcmp(word, ftree_joint_type_name(joint->type)) == 0)
            return true;
    return model_fail(v->model, v->place, "\"type\" must be revolute, continuous or prismatic");
}

static bool read_mimic(const values *outer, ftree_joint *joint) {
    static const char *const keys[] = {"joint", "multiplier", "offset", NULL};
    values v;
    joint->multiplier = 1;
    return enter(outer, "mimic", keys, &v) && read_name(&v, "joint", &joint->mimic) &&
           values_number(&v, "multiplier", &joint->multiplier) &&
           values_number(&v, "offset", &joint->offset);
}

static bool read_joint(const values *outer, ftree_frame *frame) {
    static const char *const keys[] = {"name", "type", "axis", "lower", "upper", "mimic", NULL};
    if (frame->kind == FTREE_DYNAMIC)
        return model_fail(outer->model, outer->place, "a joint cannot also be dynamic");
    ftree_joint *joint = &frame->joint;
    double axis[3] = {1, 0, 0};
    values v;
    if (!enter(outer, "joint", keys, &v) || !read_name(&v, "name", &joint->name) ||
        !read_joint_type(&v, joint) || !values_numbers(&v, "axis", axis, 3) ||
        !values_number(&v, "lower", &joint->lower) || !values_number(&v, "upper", &joint->upper))
        return false;
    frame->kind = FTREE_JOINT;
    joint->axis = (ftree_vec3){axis[0], axis[1], axis[2]};
    joint->has_lower = values_get(&v, "lower") != NULL;
    joint->has_upper = values_get(&v, "upper") != NULL;
    return !values_get(&v, "mimic") || read_mimic(&v, joint);
}

static bool read_link(const values *v, ftree_frame *frame) {
    bool dynamic = false;
    if (!read_name(v, "parent", &frame->parent) || !read_transform(v, frame) ||
        !values_flag(v, "exact", &frame->exact) || !values_flag(v, "dynamic", &dynamic))
        return false;
    frame->kind = dynamic ? FTREE_DYNAMIC : FTREE_STATIC;
    return read_rest(v, frame) && (!values_get(v, "joint") || read_joint(v, frame));
}

static bool is_root(const values *v) {
    const char *key;
    json_t *value;
    json_object_foreach(v->object, key, value) {
        if (!json_is_null(value) && strcmp(key, "frame") != 0)
            return false;
    }
    return true;
}

bool export_read_entry(model *m, json_t *entry, size_t line) {
    static const char *const keys[] = {"frame", "parent", "translation", "rotation",
                                       "scale", "matrix", "exact",       "dynamic",
                                       "rest",  "joint",  NULL};
    char place[32];
    snprintf(place, sizeof place, "line %zu", line);
    values v = {m, place, entry};
    ftree_frame frame = {.kind = FTREE_ROOT};
    if (!json_is_object(entry))
        return model_fail(m, place, "each item of \"frames\" must be an object");
    if (!read_name(&v, "frame", &frame.name))
        return false;
    v.place = model_format(m, "%s, frame \"%s\"", place, frame.name);
    return v.place && has_only(&v, keys) && (is_root(&v) || read_link(&v, &frame)) &&
           model_add(m, v.place, &frame);
}
