#include "client/formats/models/common/model.h"

#include "core/base/array.h"
#include "core/base/name.h"
#include "core/base/tolerance.h"
#include "core/base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct model_string {
    struct model_string *next;
    char text[];
};

void model_clear(model *m) {
    name_table_clear(&m->index);
    while (m->strings) {
        struct model_string *next = m->strings->next;
        free(m->strings);
        m->strings = next;
    }
    free(m->entries);
    m->entries = NULL;
    m->count = m->capacity = 0;
}

static void describe(char *out, size_t size, const char *place, const char *format, va_list list) {
    size_t used = place ? (size_t)snprintf(out, size, "%.400s: ", place) : 0;
    vsnprintf(out + used, size - used, format, list);
}

bool model_fail(model *m, const char *place, const char *format, ...) {
    va_list list;
    va_start(list, format);
    describe(m->problem, sizeof m->problem, place, format, list);
    va_end(list);
    return false;
}

bool model_out_of_memory(model *m) {
    return model_fail(m, NULL, "out of memory");
}

void model_warn(const model *m, const char *place, const char *format, ...) {
    char warning[sizeof m->problem];
    va_list list;
    va_start(list, format);
    describe(warning, sizeof warning, place, format, list);
    va_end(list);
    if (m->warn)
        m->warn(m->context, warning);
}

char *model_printf(model *m, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int length = vsnprintf(NULL, 0, format, list);
    va_end(list);
    struct model_string *kept = length < 0 ? NULL : malloc(sizeof *kept + (size_t)length + 1);
    if (!kept) {
        model_out_of_memory(m);
        return NULL;
    }
    va_start(list, format);
    vsnprintf(kept->text, (size_t)length + 1, format, list);
    va_end(list);
    kept->next = m->strings;
    m->strings = kept;
    return kept->text;
}

static const char *name_problem(const char *name) {
    if (strlen(name) > FTREE_NAME_MAX)
        return "is longer than 255 bytes";
    while (*name) {
        uint32_t character = 0;
        size_t length = utf8_decode(name, &character);
        if (length == 0)
            return "is not UTF-8";
        if (utf8_printable_length(name) == 0)
            return "holds a control character";
        name += length;
    }
    return NULL;
}

const char *model_name(model *m, const char *place, const char *name) {
    const char *whole =
        model_printf(m, "%s%s", m->prefix ? name_trim(m->prefix) : "", name_trim(name));
    if (!whole)
        return NULL;
    const char *fault = *name_trim(name) ? name_problem(whole) : "is empty";
    if (!fault)
        return whole;
    model_fail(m, place, "the name \"%.300s\" %s", *name_trim(name) ? whole : name, fault);
    return NULL;
}

bool model_check_rotation(model *m, const char *place, ftree_quat rotation) {
    return quaternion_length_is_acceptable(ftree_quat_norm(rotation)) ||
           model_fail(m, place, "the rotation is not a quaternion of length 1");
}

bool model_add(model *m, const char *place, const ftree_frame *frame) {
    const model_entry *first = model_find(m, frame->name);
    if (first)
        return model_fail(m, place, "\"%s\" is already defined (%s)", frame->name,
                          first->place ? first->place : "earlier");
    if (m->count == m->capacity &&
        !array_grow(&m->entries, &m->capacity, m->count + 1, sizeof *m->entries))
        return model_out_of_memory(m);
    if (!name_table_add(&m->index, frame->name, m->count))
        return model_out_of_memory(m);
    m->entries[m->count++] = (model_entry){.frame = *frame, .place = place};
    return true;
}

model_entry *model_find(const model *m, const char *name) {
    size_t index = name_table_find(&m->index, name);
    return index == MODEL_NONE ? NULL : &m->entries[index];
}

typedef struct sorting {
    const model_entry *entries;
    model_compare_fn *compare;
} sorting;

static int compare_indices(const void *a, const void *b, void *context) {
    const sorting *s = context;
    size_t i = *(const size_t *)a, j = *(const size_t *)b;
    int order = s->compare(&s->entries[i], &s->entries[j]);
    return order ? order : (i > j) - (i < j);
}

size_t *model_sort(const model *m, model_compare_fn *compare) {
    size_t *order = calloc(m->count + 1, sizeof *order);
    if (!order)
        return NULL;
    for (size_t i = 0; i < m->count; i++)
        order[i] = i;
    qsort_r(order, m->count, sizeof *order, compare_indices, &(sorting){m->entries, compare});
    return order;
}
