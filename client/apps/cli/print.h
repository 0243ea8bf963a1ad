/* Prints results on stdout, as text for people and as JSON. */
#ifndef CLIENT_APPS_CLI_PRINT_H
#define CLIENT_APPS_CLI_PRINT_H

#include "client/apps/cli/cli.h"
#include "client/formats/text/number.h"

#include <math.h>

/* --json, for a table of options. */
#define CLI_JSON_OPTION                                                                            \
    { .name = "json", .help = "print JSON, with every digit" }

/* ---- Text. Numbers are rounded to nine decimals. ---- */

/* Starts a line of a report. */
void cli_put_label(const char *label);
/* Separates the numbers with spaces. */
void cli_put_numbers(const double *numbers, int count);
/* Prints a whole line of a report. `remark` may be NULL. */
void cli_put_row(const char *label, const double *numbers, int count, const char *remark);
void cli_put_vec3(const char *label, ftree_vec3 vector, const char *remark);
void cli_put_quat(ftree_quat rotation);
/* Takes three angles in radians, and prints them in radians and in degrees. */
void cli_put_angles(const char *label, const double angles[3]);
/* `numbers` is row-major. */
void cli_put_matrix(const char *label, const double *numbers, int size);
void cli_put_stamp(bool has_stamp, ftree_time stamp);
/* Prints a name, padded with spaces to `width` columns. */
void cli_put_padded(const char *name, size_t width);
/* Prints "stamp x y z qx qy qz qw", with every digit. */
void cli_put_tum(ftree_time stamp, ftree_pose pose);
/* Writes text such as "12 ms" or "3.5 h", and returns `buffer`. */
char *cli_format_duration(double seconds, char buffer[TEXT_NUMBER_SIZE]);

/* ---- JSON ---- */

void cli_json_open(void);
void cli_json_close(void);
/* Starts a member of the open object. The caller then prints its value. */
void cli_json_key(const char *key);

/* Each of these prints whole members. */
void cli_json_bool(const char *key, bool truth);
void cli_json_count(const char *key, uint64_t count);
/* NULL is printed as null. */
void cli_json_text(const char *key, const char *text);
/* NaN is printed as null. */
void cli_json_number(const char *key, double number);
void cli_json_numbers(const char *key, const double *numbers, int count);
void cli_json_vec3(const char *key, ftree_vec3 vector);
void cli_json_quat(const char *key, ftree_quat rotation);
void cli_json_matrix(const char *key, const double *numbers, int size);
/* Prints integer nanoseconds, or null if the instant is not known. */
void cli_json_instant(const char *key, bool known, ftree_time instant);
void cli_json_transform(const ftree_transform *transform);
void cli_json_definition(const ftree_frame *frame);

/* ---- Values for both text and JSON ---- */

/* Returns the seconds since the stamp. Returns NaN if there is no stamp, or if it is too far from
 * now to come from the wall clock. */
double cli_age(const ftree_result *result);
/* Writes the 16 elements of the 4 x 4 matrix, row-major. */
void cli_matrix_rows(const ftree_transform *transform, double numbers[16]);
void cli_euler(ftree_quat rotation, ftree_euler_order order, double angles[3]);

#endif
