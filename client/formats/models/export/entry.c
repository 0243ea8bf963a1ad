#include "client/formats/models/export/entry.h"

#include <stdio.h>
#include <string.h>

static bool has_only(const json_fields *v, const char *const *keys) {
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

static bool read_name(const json_fields *v, const char *key, const char **name) {
    const char *text = NULL;
    if (!fields_text(v, key, &text))
        return false;
    if (!text)
        return model_fail(v->model, v->place, "\"%s\" is missing", key);
    *name = model_name(v->model, v->place, text);
    return *name != NULL;
}

static bool enter(const json_fields *outer, const char *key, const char *const *keys,
                  json_fields *inner) {
    *inner = (json_fields){outer->model, outer->place, fields_get(outer, key)};
    return json_is_object(inner->object)
               ? has_only(inner, keys)
               : model_fail(outer->model, outer->place, "\"%s\" must be an object", key);
}

static bool read_matrix(const json_fields *v, ftree_frame *frame) {
    if (fields_get(v, "translation") || fields_get(v, "rotation") || fields_get(v, "scale"))
        return model_fail(v->model, v->place,
                          "\"matrix\" cannot be combined with translation, rotation or scale");
    const json_t *rows = fields_get(v, "matrix");
    ftree_affine matrix;
    double last[4];
    bool valid = json_array_size(rows) == 4 && fields_unpack(json_array_get(rows, 3), last, 4) &&
                 last[0] == 0 && last[1] == 0 && last[2] == 0 && last[3] == 1;
    for (size_t row = 0; valid && row < 3; row++)
        valid = fields_unpack(json_array_get(rows, row), matrix.m[row], 4);
    if (!valid)
        return model_fail(v->model, v->place,
                          "\"matrix\" must be 4 rows of 4 numbers, the last being 0, 0, 0, 1");
    frame->transform = ftree_matrix(matrix);
    return true;
}

static bool read_transform(const json_fields *v, ftree_frame *frame) {
    if (fields_get(v, "matrix"))
        return read_matrix(v, frame);
    frame->transform.form = fields_get(v, "scale") ? FTREE_FORM_TRS : FTREE_FORM_POSE;
    return fields_trs(v, &frame->transform.trs);
}

static bool read_rest(const json_fields *v, ftree_frame *frame) {
    const char *word = NULL;
    if (!fields_text(v, "rest", &word))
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

static bool read_joint_type(const json_fields *v, ftree_joint *joint) {
    const char *word = "";
    if (!fields_text(v, "type", &word))
        return false;
    for (joint->type = FTREE_REVOLUTE; joint->type <= FTREE_PRISMATIC; joint->type++)
        if (strcmp(word, ftree_joint_type_name(joint->type)) == 0)
            return true;
    return model_fail(v->model, v->place, "\"type\" must be revolute, continuous or prismatic");
}

static bool read_mimic(const json_fields *outer, ftree_joint *joint) {
    static const char *const keys[] = {"joint", "multiplier", "offset", NULL};
    json_fields v;
    joint->multiplier = 1;
    return enter(outer, "mimic", keys, &v) && read_name(&v, "joint", &joint->mimic) &&
           fields_number(&v, "multiplier", &joint->multiplier) &&
           fields_number(&v, "offset", &joint->offset);
}

static bool read_joint(const json_fields *outer, ftree_frame *frame) {
    static const char *const keys[] = {"name", "type", "axis", "lower", "upper", "mimic", NULL};
    if (frame->kind == FTREE_DYNAMIC)
        return model_fail(outer->model, outer->place, "a joint cannot also be dynamic");
    ftree_joint *joint = &frame->joint;
    double axis[3] = {1, 0, 0};
    json_fields v;
    if (!enter(outer, "joint", keys, &v) || !read_name(&v, "name", &joint->name) ||
        !read_joint_type(&v, joint) || !fields_numbers(&v, "axis", axis, 3) ||
        !fields_number(&v, "lower", &joint->lower) || !fields_number(&v, "upper", &joint->upper))
        return false;
    frame->kind = FTREE_JOINT;
    joint->axis = (ftree_vec3){axis[0], axis[1], axis[2]};
    joint->has_lower = fields_get(&v, "lower") != NULL;
    joint->has_upper = fields_get(&v, "upper") != NULL;
    return !fields_get(&v, "mimic") || read_mimic(&v, joint);
}

static bool read_link(const json_fields *v, ftree_frame *frame) {
    bool dynamic = false;
    if (!read_name(v, "parent", &frame->parent) || !read_transform(v, frame) ||
        !fields_flag(v, "exact", &frame->exact) || !fields_flag(v, "dynamic", &dynamic))
        return false;
    frame->kind = dynamic ? FTREE_DYNAMIC : FTREE_STATIC;
    return read_rest(v, frame) && (!fields_get(v, "joint") || read_joint(v, frame));
}

static bool is_root(const json_fields *v) {
    const char *key;
    json_t *value;
    json_object_foreach(v->object, key, value) {
        if (!json_is_null(value) && strcmp(key, "frame") != 0 && strcmp(key, "imported") != 0)
            return false;
    }
    return true;
}

bool export_read_entry(model *m, json_t *entry, size_t line) {
    static const char *const keys[] = {"frame", "parent", "translation", "rotation",
                                       "scale", "matrix", "exact",       "dynamic",
                                       "rest",  "joint",  "imported",    NULL};
    char place[32];
    snprintf(place, sizeof place, "line %zu", line);
    json_fields v = {m, place, entry};
    ftree_frame frame = {.kind = FTREE_ROOT};
    if (!json_is_object(entry))
        return model_fail(m, place, "each item of \"frames\" must be an object");
    if (!read_name(&v, "frame", &frame.name))
        return false;
    v.place = model_printf(m, "%s, frame \"%s\"", place, frame.name);
    return v.place && has_only(&v, keys) && fields_flag(&v, "imported", &frame.imported) &&
           (is_root(&v) || read_link(&v, &frame)) && model_add(m, v.place, &frame);
}
