#include "client/apps/cli/pose_options.h"

#include "client/formats/text/number.h"
#include "core/base/tolerance.h"

#include <string.h>

/* This applies to the dot products of the columns, so their lengths may be off by 1e-3. */
#define MATRIX_TOLERANCE 2e-3

const cli_option cli_placement_options[] = {
    {.name = "xyz",
     .type = CLI_NUMBER,
     .values = "X Y Z",
     .count = 3,
     .help = "the translation, in metres"},
    {.name = "scale",
     .type = CLI_NUMBER,
     .values = "S | X Y Z",
     .max_count = 3,
     .help = "the scale, which is applied before the rotation"},
    {0},
};

const cli_option cli_rotation_options[] = {
    {.name = "quat",
     .type = CLI_NUMBER,
     .values = "X Y Z W",
     .count = 4,
     .help = "a unit quaternion, w last"},
    {.name = "rpy",
     .type = CLI_NUMBER,
     .values = "ROLL PITCH YAW",
     .count = 3,
     .help = "Rz(yaw) Ry(pitch) Rx(roll), as in URDF"},
    {.name = "hpb",
     .type = CLI_NUMBER,
     .values = "HEADING PITCH BANK",
     .count = 3,
     .help = "Ry(heading) Rx(pitch) Rz(bank)"},
    {.name = "euler",
     .type = CLI_TEXT,
     .values = "ORDER A B C",
     .count = 4,
     .help = "Euler angles; ORDER is in capitals (ZYX) for moving axes, or in lower case (zyx) for "
             "fixed axes"},
    {.name = "axis-angle",
     .type = CLI_NUMBER,
     .values = "X Y Z ANGLE",
     .count = 4,
     .help = "a rotation about an axis, which may have any length"},
    {.name = "matrix",
     .type = CLI_NUMBER,
     .values = "NUMBERS",
     .count = 9,
     .max_count = 16,
     .help = "a matrix, row by row: 9 numbers for a rotation, or 12 or 16 for a whole transform"},
    {.name = "deg", .help = "the angles given are degrees"},
    {0},
};

const char *cli_first_given(const cli_args *args, const cli_option *table) {
    while (table->name && !cli_has(args, table->name))
        table++;
    return table->name;
}

bool cli_has_rotation(const cli_args *args) {
    /* --deg is the table's last option. */
    const char *first = cli_first_given(args, cli_rotation_options);
    return first && strcmp(first, "deg") != 0;
}

double cli_angle(const cli_args *args, double typed) {
    return cli_has(args, "deg") ? ftree_radians(typed) : typed;
}

/* More than a full turn is a valid rotation, but it nearly always means that degrees were typed. */
static void warn_of_degrees(const cli_args *args, const char *form, double angle) {
    if (!cli_has(args, "deg") && fabs(angle) > 6.3)
        cli_note("--%s is in radians, and %g is more than a full turn; for degrees, add --deg",
                 form, angle);
}

int cli_read_euler_order(const cli_args *args, const char *name, ftree_euler_order *order) {
    if (ftree_euler_order_from_name(name, order))
        return CLI_DONE;
    return cli_usage(
        args, "'%s' is not an Euler order, such as ZYX (moving axes) or zxz (fixed axes)", name);
}

static int from_quat(const cli_args *args, const double *n, ftree_quat *rotation) {
    ftree_quat typed = ftree_quat_make(n[0], n[1], n[2], n[3]);
    double norm = ftree_quat_norm(typed);
    if (quaternion_length_is_acceptable(norm) && ftree_quat_normalize(typed, rotation))
        return CLI_DONE;
    return cli_usage(
        args, "--quat has length %g, but a rotation has length 1; the identity is 0 0 0 1", norm);
}

/* `form` is "rpy", "hpb" or "euler". */
static int from_angles(const cli_args *args, const char *form, ftree_quat *rotation) {
    bool ordered = strcmp(form, "euler") == 0;
    ftree_euler_order order;
    if (cli_read_euler_order(args, ordered ? cli_text(args, form, "") : form, &order) != CLI_DONE)
        return CLI_USAGE;
    double angles[3], largest = 0;
    for (int i = 0; i < 3; i++) {
        const char *text = cli_text_at(args, form, ordered + i);
        if (!text_parse_number(text, strlen(text), &angles[i]))
            return cli_usage(args, "--%s takes three numbers, not '%s'", form, text);
        largest = fabs(angles[i]) > fabs(largest) ? angles[i] : largest;
        angles[i] = cli_angle(args, angles[i]);
    }
    warn_of_degrees(args, form, largest);
    *rotation = ftree_quat_from_euler(ftree_euler_make(angles[0], angles[1], angles[2], order));
    return CLI_DONE;
}

static int from_axis_angle(const cli_args *args, const double *n, ftree_quat *rotation) {
    warn_of_degrees(args, "axis-angle", n[3]);
    if (ftree_quat_from_axis_angle(ftree_vec3_make(n[0], n[1], n[2]), cli_angle(args, n[3]),
                                   rotation))
        return CLI_DONE;
    return cli_usage(args, "the axis of --axis-angle is zero");
}

static int read_affine(const cli_args *args, ftree_affine *affine) {
    double n[16] = {[15] = 1};
    int count = cli_numbers(args, "matrix", n);
    if (count != 12 && count != 16)
        return cli_usage(args, "--matrix takes 9, 12 or 16 numbers, not %d", count);
    if (!ftree_mat4_to_affine(ftree_mat4_from_f64(n, FTREE_ROW_MAJOR), affine))
        return cli_usage(
            args, "the last row of --matrix must be 0 0 0 1; the translation is the last column");
    return CLI_DONE;
}

static int from_matrix(const cli_args *args, const double *n, int count, ftree_quat *rotation) {
    ftree_mat3 matrix;
    memcpy(matrix.m, n, sizeof matrix.m);
    if (count != 9) {
        ftree_affine affine = ftree_affine_identity();
        if (read_affine(args, &affine) != CLI_DONE)
            return CLI_USAGE;
        matrix = ftree_affine_linear(affine);
    }
    if (ftree_mat3_to_quat(matrix, MATRIX_TOLERANCE, rotation))
        return CLI_DONE;
    return cli_usage(args, "--matrix is not a rotation: %s",
                     ftree_mat3_is_orthogonal(matrix, MATRIX_TOLERANCE)
                         ? "it is a mirror"
                         : "its columns are not perpendicular and of length 1");
}

/* Sets `*form` to the name of the rotation option that was given, or to NULL. */
static int find_form(const cli_args *args, const char **form) {
    *form = NULL;
    for (const cli_option *option = cli_rotation_options; option->name; option++) {
        if (option->type == CLI_FLAG || !cli_has(args, option->name))
            continue;
        if (*form)
            return cli_usage(args, "give one rotation, not both --%s and --%s", *form,
                             option->name);
        *form = option->name;
    }
    return CLI_DONE;
}

int cli_read_rotation(const cli_args *args, ftree_quat *rotation) {
    const char *form;
    *rotation = ftree_quat_identity();
    int code = find_form(args, &form);
    if (code != CLI_DONE || !form)
        return code;
    double numbers[16];
    int count = cli_numbers(args, form, numbers);
    if (strcmp(form, "quat") == 0)
        return from_quat(args, numbers, rotation);
    if (strcmp(form, "axis-angle") == 0)
        return from_axis_angle(args, numbers, rotation);
    if (strcmp(form, "matrix") == 0)
        return from_matrix(args, numbers, count, rotation);
    return from_angles(args, form, rotation);
}

static int read_whole_matrix(const cli_args *args, ftree_transform *transform) {
    const char *form, *other = cli_first_given(args, cli_placement_options);
    *transform = ftree_matrix(ftree_affine_identity());
    if (find_form(args, &form) != CLI_DONE || read_affine(args, &transform->matrix) != CLI_DONE)
        return CLI_USAGE;
    return other ? cli_usage(args, "--matrix holds the whole transform, so leave out --%s", other)
                 : CLI_DONE;
}

int cli_read_transform(const cli_args *args, ftree_transform *transform) {
    if (cli_text_at(args, "matrix", 9))
        return read_whole_matrix(args, transform);
    double t[3] = {0}, s[3] = {1, 1, 1};
    cli_numbers(args, "xyz", t);
    int scales = cli_numbers(args, "scale", s);
    if (scales == 2)
        return cli_usage(args, "--scale takes one number or three");
    ftree_trs trs = {.translation = {t[0], t[1], t[2]},
                     .scale = {s[0], s[scales == 3 ? 1 : 0], s[scales == 3 ? 2 : 0]}};
    int code = cli_read_rotation(args, &trs.rotation);
    *transform =
        scales ? ftree_scaled(trs) : ftree_rigid(ftree_pose_make(trs.translation, trs.rotation));
    return code;
}
