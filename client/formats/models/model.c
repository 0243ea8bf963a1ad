#include "client/formats/models/model.h"

#include "client/formats/text/escape.h"
#include "core/base/utf8.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct model_text {
    struct model_text *next;
    char text[];
};

void model_clear(model *m) {
    name_table_clear(&m->index);
    while (m->texts) {
        struct model_text *next = m->texts->next;
        free(m->texts);
        m->texts = next;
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

char *model_format(model *m, const char *format, ...) {
    va_list list;
    va_start(list, format);
    int length = vsnprintf(NULL, 0, format, list);
    va_end(list);
    struct model_text *kept = length < 0 ? NULL : malloc(sizeof *kept + (size_t)length + 1);
    if (!kept) {
        model_out_of_memory(m);
        return NULL;
    }
    va_start(list, format);
    vsnprintf(kept->text, (size_t)length + 1, format, list);
    va_end(list);
    kept->next = m->texts;
    m->texts = kept;
    return kept->text;
}

bool model_is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7f && character < 0xa0);
}

static const char *name_fault(const char *name) {
    if (strlen(name) > FTREE_NAME_MAX)
        return "is longer than 255 bytes";
    while (*name) {
        uint32_t character = 0;
        size_t length = utf8_decode(name, &character);
        if (length == 0)
            return "is not UTF-8";
        if (model_is_control(character))
            return "holds a control character";
        name += length;
    }
    return NULL;
}

static const char *after_slashes(const char *name) {
    return name + strspn(name, "/");
}

const char *model_name(model *m, const char *place, const char *name) {
    const char *whole =
        model_format(m, "%s%s", m->prefix ? after_slashes(m->prefix) : "", after_slashes(name));
    if (!whole)
        return NULL;
    const char *fault = *after_slashes(name) ? name_fault(whole) : "is empty";
    if (!fault)
        return whole;
    model_fail(m, place, "the name \"%.300s\" %s", *after_slashes(name) ? whole : name, fault);
    return NULL;
}

bool model_check_rotation(model *m, const char *place, ftree_quat rotation) {
    return fabs(ftree_quat_norm(rotation) - 1) <= 0.02 ||
           model_fail(m, place, "the rotation is not a quaternion of length 1");
}

bool model_add(model *m, const char *place, const ftree_frame *frame) {
    const model_entry *first = model_find(m, frame->name);
    if (first)
        return model_fail(m, place, "\"%s\" is already defined (%s)", frame->name,
                          first->place ? first->place : "earlier");
    if (m->count == m->capacity) {
        size_t capacity = m->capacity ? 2 * m->capacity : 64;
        model_entry *entries = reallocarray(m->entries, capacity, sizeof *entries);
        if (!entries)
            return model_out_of_memory(m);
        m->entries = entries;
        m->capacity = capacity;
    }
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
