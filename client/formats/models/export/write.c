#include "client/formats/models/export/export.h"

#include "client/formats/text/escape.h"
#include "client/formats/text/number.h"

#include <stdlib.h>
#include <string.h>

static void put_text(FILE *out, const char *before, const char *text) {
    fputs(before, out);
    text_put_json(out, text);
}

static void put_number(FILE *out, const char *before, double number) {
    char buffer[TEXT_NUMBER_SIZE];
    text_format_number(number, buffer);
    fputs(before, out);
    /* Other tools read "-0" as an integer, and lose the sign. */
    fputs(strcmp(buffer, "-0") == 0 ? "-0.0" : buffer, out);
}

static void put_numbers(FILE *out, const char *before, const double *numbers, size_t count) {
    fputs(before, out);
    for (size_t i = 0; i < count; i++)
        put_number(out, i == 0 ? "[" : ", ", numbers[i]);
    fputc(']', out);
}

static void put_vector(FILE *out, const char *before, ftree_vec3 v) {
    put_numbers(out, before, (double[]){v.x, v.y, v.z}, 3);
}

static void put_transform(FILE *out, const ftree_transform *transform) {
    if (transform->form == FTREE_FORM_MATRIX) {
        for (size_t row = 0; row < 3; row++)
            put_numbers(out, row == 0 ? ", \"matrix\": [" : ", ", transform->matrix.m[row], 4);
        fputs(", [0, 0, 0, 1]]", out);
        return;
    }
    ftree_quat q = transform->pose.rotation;
    put_vector(out, ", \"translation\": ", transform->pose.translation);
    put_numbers(out, ", \"rotation\": ", (double[]){q.x, q.y, q.z, q.w}, 4);
    if (transform->form == FTREE_FORM_TRS)
        put_vector(out, ", \"scale\": ", transform->trs.scale);
}

static void put_joint(FILE *out, const ftree_joint *joint) {
    put_text(out, ", \"joint\": {\"name\": ", joint->name);
    put_text(out, ", \"type\": ", ftree_joint_type_name(joint->type));
    put_vector(out, ", \"axis\": ", joint->axis);
    if (joint->has_lower)
        put_number(out, ", \"lower\": ", joint->lower);
    if (joint->has_upper)
        put_number(out, ", \"upper\": ", joint->upper);
    if (joint->mimic) {
        put_text(out, ", \"mimic\": {\"joint\": ", joint->mimic);
        put_number(out, ", \"multiplier\": ", joint->multiplier);
        put_number(out, ", \"offset\": ", joint->offset);
        fputc('}', out);
    }
    fputc('}', out);
}

static void put_frame(FILE *out, const ftree_frame *frame) {
    put_text(out, "{\"frame\": ", frame->name);
    if (frame->kind != FTREE_ROOT) {
        put_text(out, ", \"parent\": ", frame->parent);
        put_transform(out, &frame->transform);
        if (frame->exact)
            fputs(", \"exact\": true", out);
    }
    if (frame->kind == FTREE_DYNAMIC)
        put_text(out, ", \"dynamic\": true, \"rest\": ", ftree_rest_name(frame->rest));
    if (frame->kind == FTREE_JOINT)
        put_joint(out, &frame->joint);
    fputs(frame->imported ? ", \"imported\": true}" : "}", out);
}

static int compare_names(const model_entry *a, const model_entry *b) {
    return strcmp(a->frame.name, b->frame.name);
}

bool export_write(model *m, FILE *out) {
    size_t *order = model_sort(m, compare_names);
    if (!order)
        return model_out_of_memory(m);
    fprintf(out, "{\"format\": \"%s\", \"version\": %d, \"frames\": [", EXPORT_FORMAT,
            EXPORT_VERSION);
    for (size_t i = 0; i < m->count; i++) {
        fputs(i == 0 ? "\n  " : ",\n  ", out);
        put_frame(out, &m->entries[order[i]].frame);
    }
    fputs("\n]}\n", out);
    free(order);
    return true;
}
