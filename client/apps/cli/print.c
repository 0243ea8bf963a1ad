#include "client/apps/cli/print.h"

#include "client/formats/text/escape.h"
#include "core/base/clock.h"
#include "core/base/instant.h"

#include <string.h>

enum {
    LABEL_WIDTH = 13
};

/* A stamp more than this many seconds from now is assumed to come from a simulated clock. */
#define MAX_AGE (365 * 86400.0)

double cli_age(const ftree_result *result) {
    ftree_time nanoseconds;
    if (!result->has_stamp || __builtin_sub_overflow(wall_clock_now(), result->stamp, &nanoseconds))
        return NAN;
    double age = (double)nanoseconds / 1e9;
    return fabs(age) <= MAX_AGE ? age : NAN;
}

void cli_matrix_rows(const ftree_transform *transform, double numbers[16]) {
    ftree_mat4_to_f64(ftree_mat4_from_affine(ftree_transform_to_affine(transform)), FTREE_ROW_MAJOR,
                      numbers);
}

void cli_euler(ftree_quat rotation, ftree_euler_order order, double angles[3]) {
    ftree_euler euler = ftree_quat_to_euler(rotation, order);
    angles[0] = euler.first;
    angles[1] = euler.second;
    angles[2] = euler.third;
}

static const char *format_rounded(double number, char buffer[TEXT_NUMBER_SIZE]) {
    if (!(fabs(number) < 1e15))
        return text_format_number(number, buffer);
    int length = snprintf(buffer, TEXT_NUMBER_SIZE, "%.9f", number);
    while (buffer[length - 1] == '0')
        length--;
    buffer[length - (buffer[length - 1] == '.')] = '\0';
    return strcmp(buffer, "-0") == 0 ? "0" : buffer;
}

char *cli_format_duration(double seconds, char buffer[TEXT_NUMBER_SIZE]) {
    static const struct {
        double seconds, below;
        const char *name;
    } units[] = {{1e-3, 999.5, "ms"},
                 {1, 120, "s"},
                 {60, 120, "min"},
                 {3600, 48, "h"},
                 {86400, INFINITY, "d"}};
    size_t i = 0;
    while (isfinite(seconds) && fabs(seconds) / units[i].seconds >= units[i].below)
        i++;
    snprintf(buffer, TEXT_NUMBER_SIZE, "%.3g %s", seconds / units[i].seconds, units[i].name);
    return buffer;
}

void cli_put_label(const char *label) {
    printf("%-*s", LABEL_WIDTH, label);
}

void cli_put_numbers(const double *numbers, int count) {
    char text[TEXT_NUMBER_SIZE];
    for (int i = 0; i < count; i++)
        printf("%s%s", i ? " " : "", format_rounded(numbers[i], text));
}

void cli_put_row(const char *label, const double *numbers, int count, const char *remark) {
    cli_put_label(label);
    cli_put_numbers(numbers, count);
    if (remark)
        printf("  (%s)", remark);
    putchar('\n');
}

void cli_put_vec3(const char *label, ftree_vec3 vector, const char *remark) {
    cli_put_row(label, (double[]){vector.x, vector.y, vector.z}, 3, remark);
}

void cli_put_quat(ftree_quat rotation) {
    cli_put_row("quaternion", (double[]){rotation.x, rotation.y, rotation.z, rotation.w}, 4,
                "x y z w");
}

void cli_put_angles(const char *label, const double angles[3]) {
    cli_put_row(label, angles, 3, "rad");
    cli_put_row(
        "",
        (double[]){ftree_degrees(angles[0]), ftree_degrees(angles[1]), ftree_degrees(angles[2])}, 3,
        "deg");
}

void cli_put_matrix(const char *label, const double *numbers, int size) {
    char text[TEXT_NUMBER_SIZE];
    int widths[4] = {0};
    for (int i = 0; i < size * size; i++) {
        int width = (int)strlen(format_rounded(numbers[i], text));
        if (width > widths[i % size])
            widths[i % size] = width;
    }
    for (int i = 0; i < size * size; i++) {
        if (i % size == 0)
            cli_put_label(i == 0 ? label : "");
        printf("%*s%s", widths[i % size], format_rounded(numbers[i], text),
               i % size == size - 1 ? "\n" : "  ");
    }
}

void cli_put_stamp(bool has_stamp, ftree_time stamp) {
    cli_put_label("stamp");
    puts(has_stamp ? format_seconds(stamp).text : "none");
}

void cli_put_padded(const char *name, size_t width) {
    text_put_safe(stdout, name);
    for (size_t column = text_safe_width(name); column < width; column++)
        putchar(' ');
}

void cli_put_tum(ftree_time stamp, ftree_pose pose) {
    char text[TEXT_NUMBER_SIZE];
    ftree_vec3 t = pose.translation;
    ftree_quat q = pose.rotation;
    const double numbers[] = {t.x, t.y, t.z, q.x, q.y, q.z, q.w};
    fputs(format_seconds(stamp).text, stdout);
    for (int i = 0; i < 7; i++)
        printf(" %s", text_format_number(numbers[i] + 0.0, text));
    putchar('\n');
}
