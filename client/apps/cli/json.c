#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"

#include <inttypes.h>

static void put_number(double number) {
    char text[TEXT_NUMBER_SIZE];
    /* Adding zero turns -0 into 0. */
    fputs(isfinite(number) ? text_format_number(number + 0.0, text) : "null", stdout);
}

static void put_array(const double *numbers, int count) {
    for (int i = 0; i < count; i++) {
        putchar(i ? ',' : '[');
        put_number(numbers[i]);
    }
    putchar(']');
}

/* No member has been printed since the last object was opened. */
static bool object_is_empty;

void cli_json_open(void) {
    putchar('{');
    object_is_empty = true;
}

void cli_json_close(void) {
    putchar('}');
    object_is_empty = false;
}

void cli_json_key(const char *key) {
    if (!object_is_empty)
        putchar(',');
    object_is_empty = false;
    text_put_json(stdout, key);
    putchar(':');
}

void cli_json_bool(const char *key, bool truth) {
    cli_json_key(key);
    fputs(truth ? "true" : "false", stdout);
}

void cli_json_count(const char *key, uint64_t count) {
    cli_json_key(key);
    printf("%" PRIu64, count);
}

void cli_json_text(const char *key, const char *text) {
    cli_json_key(key);
    if (text)
        text_put_json(stdout, text);
    else
        fputs("null", stdout);
}

void cli_json_number(const char *key, double number) {
    cli_json_key(key);
    put_number(number);
}

void cli_json_numbers(const char *key, const double *numbers, int count) {
    cli_json_key(key);
    put_array(numbers, count);
}

void cli_json_vec3(const char *key, ftree_vec3 vector) {
    cli_json_numbers(key, (double[]){vector.x, vector.y, vector.z}, 3);
}

void cli_json_quat(const char *key, ftree_quat rotation) {
    cli_json_numbers(key, (double[]){rotation.x, rotation.y, rotation.z, rotation.w}, 4);
}

void cli_json_matrix(const char *key, const double *numbers, int size) {
    cli_json_key(key);
    for (int row = 0; row < size; row++, numbers += size) {
        putchar(row ? ',' : '[');
        put_array(numbers, size);
    }
    putchar(']');
}

void cli_json_instant(const char *key, bool known, ftree_time instant) {
    cli_json_key(key);
    if (known)
        printf("%" PRId64, instant);
    else
        fputs("null", stdout);
}

void cli_json_transform(const ftree_transform *transform) {
    if (transform->form == FTREE_FORM_MATRIX) {
        double numbers[16];
        cli_matrix_rows(transform, numbers);
        cli_json_matrix("matrix", numbers, 4);
        return;
    }
    cli_json_vec3("translation", transform->pose.translation);
    cli_json_quat("rotation", transform->pose.rotation);
    if (transform->form == FTREE_FORM_TRS)
        cli_json_vec3("scale", transform->trs.scale);
}

static void put_json_joint(const ftree_joint *joint) {
    cli_json_key("joint");
    cli_json_open();
    cli_json_text("name", joint->name);
    cli_json_text("type", ftree_joint_type_name(joint->type));
    cli_json_vec3("axis", joint->axis);
    if (joint->has_lower)
        cli_json_number("lower", joint->lower);
    if (joint->has_upper)
        cli_json_number("upper", joint->upper);
    if (joint->mimic) {
        cli_json_key("mimic");
        cli_json_open();
        cli_json_text("joint", joint->mimic);
        cli_json_number("multiplier", joint->multiplier);
        cli_json_number("offset", joint->offset);
        cli_json_close();
    }
    cli_json_close();
}

void cli_json_definition(const ftree_frame *frame) {
    cli_json_text("frame", frame->name);
    cli_json_text("parent", frame->parent);
    cli_json_text("kind", ftree_kind_name(frame->kind));
    if (frame->kind == FTREE_DYNAMIC)
        cli_json_text("rest", ftree_rest_name(frame->rest));
    if (frame->kind != FTREE_ROOT &&
        !(frame->kind == FTREE_DYNAMIC && frame->rest == FTREE_REST_NONE))
        cli_json_transform(&frame->transform);
    if (frame->kind == FTREE_JOINT)
        put_json_joint(&frame->joint);
    if (frame->locked)
        cli_json_bool("locked", true);
    if (frame->expires)
        cli_json_bool("expires", true);
}
