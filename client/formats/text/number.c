#include "client/formats/text/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    NANO_DIGITS = 9,
    /* A double, or the midpoint between two doubles, has at most 768 significant digits. */
    MAX_DIGITS = 800
};

/* The value is digits * 10^exponent. */
typedef struct decimal {
    bool negative;
    int count;
    int64_t exponent;
    char digits[MAX_DIGITS + TEXT_NUMBER_SIZE]; /* no leading zeros; room to append the exponent */
} decimal;

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static const char *scan_sign(const char *at, const char *end, bool *negative) {
    *negative = at < end && *at == '-';
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static void add_digit(decimal *number, char digit) {
    if (number->count == MAX_DIGITS) {
        number->exponent++;
        if (digit != '0') /* Rounding only needs to know that a nonzero digit followed. */
            number->digits[MAX_DIGITS - 1] = '1';
    } else if (number->count > 0 || digit != '0') {
        number->digits[number->count++] = digit;
    }
}

static bool scan_exponent(const char *at, const char *end, decimal *number) {
    bool negative;
    at = scan_sign(at, end, &negative);
    if (at == end)
        return false;
    int64_t exponent = 0;
    for (; at < end; at++) {
        if (!is_digit(*at))
            return false;
        if (exponent < INT64_MAX / 100)
            exponent = exponent * 10 + (*at - '0');
    }
    number->exponent += negative ? -exponent : exponent;
    return true;
}

static bool scan_decimal(const char *text, size_t length, decimal *number) {
    const char *end = text + length;
    const char *at = scan_sign(text, end, &number->negative);
    number->count = 0;
    number->exponent = 0;
    bool point = false, digit = false;
    for (; at < end && (is_digit(*at) || (*at == '.' && !point)); at++) {
        if (*at == '.') {
            point = true;
            continue;
        }
        digit = true;
        add_digit(number, *at);
        number->exponent -= point;
    }
    return digit &&
           (at == end || ((*at == 'e' || *at == 'E') && scan_exponent(at + 1, end, number)));
}

/* Converts the first `count` digits, padded with zeros, to an integer with the number's sign. */
static bool leading_digits(const decimal *number, int64_t count, bool round_up, int64_t *integer) {
    if (count > 19)
        return false;
    uint64_t magnitude = 0;
    for (int i = 0; i < count; i++)
        magnitude = magnitude * 10 + (i < number->count ? (uint64_t)(number->digits[i] - '0') : 0);
    magnitude += round_up;
    if (magnitude > (uint64_t)INT64_MAX + number->negative)
        return false;
    *integer = (int64_t)(number->negative ? 0 - magnitude : magnitude);
    return true;
}

static double magnitude_of(decimal *number) {
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number->count == 0)
        return 0;
    /* Both operands are exact here, so one operation rounds correctly. */
    if (number->count <= 15 && llabs(number->exponent) <= 22) {
        double digits = 0;
        for (int i = 0; i < number->count; i++)
            digits = digits * 10 + (number->digits[i] - '0');
        return number->exponent < 0 ? digits / tens[-number->exponent]
                                    : digits * tens[number->exponent];
    }
    /* The text has no decimal point, so the locale does not affect strtod. */
    snprintf(number->digits + number->count, TEXT_NUMBER_SIZE, "e%" PRId64, number->exponent);
    return strtod(number->digits, NULL);
}

bool text_parse_number(const char *text, size_t length, double *number) {
    decimal scanned;
    if (!scan_decimal(text, length, &scanned))
        return false;
    double magnitude = magnitude_of(&scanned);
    if (!isfinite(magnitude))
        return false;
    *number = scanned.negative ? -magnitude : magnitude;
    return true;
}

bool text_parse_number_or_nan(const char *text, size_t length, double *number) {
    bool negative;
    const char *word = scan_sign(text, text + length, &negative);
    if (text + length - word != 3 || strncasecmp(word, "nan", 3) != 0)
        return text_parse_number(text, length, number);
    *number = NAN;
    return true;
}

bool text_parse_integer(const char *text, size_t length, int64_t *integer) {
    decimal scanned;
    for (size_t i = 0; i < length; i++)
        if (text[i] == '.' || text[i] == 'e' || text[i] == 'E')
            return false;
    return scan_decimal(text, length, &scanned) &&
           leading_digits(&scanned, scanned.count, false, integer);
}

bool text_parse_fixed(const char *text, size_t length, int decimals, int64_t *scaled) {
    decimal scanned;
    if (!scan_decimal(text, length, &scanned))
        return false;
    int64_t whole = scanned.count ? scanned.count + scanned.exponent + decimals : 0;
    bool round_up = whole >= 0 && whole < scanned.count && scanned.digits[whole] >= '5';
    return leading_digits(&scanned, whole, round_up, scaled);
}

bool text_parse_seconds(const char *text, size_t length, int64_t *nanoseconds) {
    return text_parse_fixed(text, length, NANO_DIGITS, nanoseconds);
}

/* Replaces the locale's decimal mark, which may be several bytes long. */
static void use_point(char *text) {
    char *mark = text + strspn(text, "-0123456789");
    if (*mark == '.' || *mark == 'e' || *mark == '\0')
        return;
    const char *fraction = mark + strcspn(mark, "0123456789");
    *mark = '.';
    memmove(mark + 1, fraction, strlen(fraction) + 1);
}

char *text_format_number(double number, char buffer[TEXT_NUMBER_SIZE]) {
    if (!isfinite(number)) {
        snprintf(buffer, TEXT_NUMBER_SIZE, "%s",
                 isnan(number) ? "nan"
                 : number < 0  ? "-inf"
                               : "inf");
        return buffer;
    }
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(buffer, TEXT_NUMBER_SIZE, "%.*g", digits, number);
        if (digits < 17 && strtod(buffer, NULL) == number)
            break;
    }
    use_point(buffer);
    return buffer;
}
