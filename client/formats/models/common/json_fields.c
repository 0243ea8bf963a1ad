#include "client/formats/models/common/json_fields.h"

#include <math.h>

json_t *fields_get(const json_fields *v, const char *key) {
    json_t *value = json_object_get(v->object, key);
    return json_is_null(value) ? NULL : value;
}

static bool wrong_type(const json_fields *v, const char *key, const char *type) {
    return model_fail(v->model, v->place, "\"%s\" must be %s", key, type);
}

bool fields_flag(const json_fields *v, const char *key, bool *flag) {
    const json_t *value = fields_get(v, key);
    if (json_is_boolean(value))
        *flag = json_is_true(value);
    return !value || json_is_boolean(value) || wrong_type(v, key, "true or false");
}

bool fields_number(const json_fields *v, const char *key, double *number) {
    const json_t *value = fields_get(v, key);
    if (json_is_number(value))
        *number = json_number_value(value);
    return !value || json_is_number(value) || wrong_type(v, key, "a number");
}

bool fields_size(const json_fields *v, const char *key, size_t *size) {
    const json_t *value = fields_get(v, key);
    if (!value)
        return true;
    double number = json_is_number(value) ? json_number_value(value) : -1;
    if (number < 0 || number > fmin(0x1p53, (double)(SIZE_MAX / 2)) || number != floor(number))
        return wrong_type(v, key, "a whole number that is not negative");
    *size = (size_t)number;
    return true;
}

bool fields_text(const json_fields *v, const char *key, const char **text) {
    const json_t *value = fields_get(v, key);
    if (json_is_string(value))
        *text = json_string_value(value);
    return !value || json_is_string(value) || wrong_type(v, key, "a string");
}

bool fields_unpack(const json_t *array, double *numbers, size_t count) {
    if (json_array_size(array) != count)
        return false;
    for (size_t i = 0; i < count; i++) {
        const json_t *item = json_array_get(array, i);
        if (!json_is_number(item))
            return false;
        numbers[i] = json_number_value(item);
    }
    return true;
}

bool fields_numbers(const json_fields *v, const char *key, double *numbers, size_t count) {
    const json_t *value = fields_get(v, key);
    return !value || fields_unpack(value, numbers, count) ||
           model_fail(v->model, v->place, "\"%s\" must be %zu numbers", key, count);
}

bool fields_trs(const json_fields *v, ftree_trs *trs) {
    double t[3] = {0, 0, 0}, q[4] = {0, 0, 0, 1}, s[3] = {1, 1, 1};
    if (!fields_numbers(v, "translation", t, 3) || !fields_numbers(v, "rotation", q, 4) ||
        !fields_numbers(v, "scale", s, 3))
        return false;
    *trs = (ftree_trs){.translation = {t[0], t[1], t[2]},
                       .rotation = {q[0], q[1], q[2], q[3]},
                       .scale = {s[0], s[1], s[2]}};
    return model_check_rotation(v->model, v->place, trs->rotation);
}
