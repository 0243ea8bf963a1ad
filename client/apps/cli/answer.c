#include "client/apps/cli/answer.h"

#include "client/apps/cli/flags.h"
#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"
#include "core/base/instant.h"

static void put_part(const char *label, const double *numbers, int count) {
    printf("  %s ", label);
    cli_put_numbers(numbers, count);
}

static void put_parts(const ftree_transform *transform) {
    ftree_vec3 t = transform->pose.translation;
    ftree_quat q = transform->pose.rotation;
    put_part("xyz", (double[]){t.x, t.y, t.z}, 3);
    put_part("quat", (double[]){q.x, q.y, q.z, q.w}, 4);
    if (transform->form == FTREE_FORM_TRS) {
        ftree_vec3 s = transform->trs.scale;
        put_part("scale", (double[]){s.x, s.y, s.z}, 3);
    }
}

void cli_put_result(const char *source, size_t width, const ftree_result *result) {
    bool matrix = result->transform.form == FTREE_FORM_MATRIX;
    cli_put_padded(source, width);
    if (result->root[0]) {
        fputs("  in ", stdout);
        text_put_safe(stdout, result->root);
    }
    if (!matrix)
        put_parts(&result->transform);
    if (result->has_stamp)
        printf("  stamp %s", format_seconds(result->stamp).text);
    cli_put_flag_marks(cli_flags_of(result));
    putchar('\n');
    if (matrix) {
        double numbers[16];
        cli_matrix_rows(&result->transform, numbers);
        cli_put_matrix("", numbers, 4);
    }
}

static void put_json_result(const ftree_result *result) {
    if (result->root[0])
        cli_json_text("root", result->root);
    cli_json_instant("stamp", result->has_stamp, result->stamp);
    cli_json_number("age", cli_age(result));
    cli_json_transform(&result->transform);
    if (result->transform.form != FTREE_FORM_MATRIX) {
        double angles[3];
        cli_euler(result->transform.pose.rotation, FTREE_RPY, angles);
        cli_json_numbers("rpy", angles, 3);
    }
    cli_json_flags(cli_flags_of(result));
}

void cli_json_answer(const char *source, const ftree_result *result, const ftree_error *error) {
    cli_json_open();
    cli_json_text("source", source);
    if (result) {
        put_json_result(result);
    } else {
        cli_json_key("error");
        cli_json_open();
        cli_json_text("code", ftree_status_name(error->status));
        cli_json_text("message", error->message);
        cli_json_close();
    }
    cli_json_close();
}
