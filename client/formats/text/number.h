/* Numbers and times as text, the same in every locale.
 *
 * A number is an optional sign, digits with at most one point, and an optional exponent: "-1",
 * ".5", "2.", "1e-3". A parser takes all `length` bytes or fails and leaves its output alone: there
 * is no white space, hexadecimal or trailing unit. The text need not be terminated. */
#ifndef CLIENT_FORMATS_TEXT_NUMBER_H
#define CLIENT_FORMATS_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Room for what text_format_number writes, with its terminator. */
enum {
    TEXT_NUMBER_SIZE = 32
};

/* The result is correctly rounded. Fails if it would not be finite. */
bool text_parse_number(const char *text, size_t length, double *number);
/* Also accepts "nan", in any case and with any sign. */
bool text_parse_number_or_nan(const char *text, size_t length, double *number);
/* Accepts an optional sign and digits. */
bool text_parse_integer(const char *text, size_t length, int64_t *integer);
/* Converts seconds to nanoseconds in integer arithmetic, so "1.403636579763555584e+09" is exact.
 * Digits below a nanosecond are rounded, halves away from zero. Fails outside the range of int64.
 */
bool text_parse_seconds(const char *text, size_t length, int64_t *nanoseconds);
/* Does the same for any scale: the result is the number times 10 to the power of `decimals`. */
bool text_parse_fixed(const char *text, size_t length, int decimals, int64_t *scaled);

/* Returns `buffer`. Uses the fewest of 15, 16 or 17 significant digits that read back as the same
 * double, and drops trailing zeros. A finite number comes out as valid JSON; the others are "nan",
 * "inf" and "-inf".
 */
char *text_format_number(double number, char buffer[TEXT_NUMBER_SIZE]);

#endif
