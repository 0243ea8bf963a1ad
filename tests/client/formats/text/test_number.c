#include "client/formats/text/number.h"
#include "core/base/instant.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(table) ((int)(sizeof(table) / sizeof *(table)))

static const char *const not_numbers[] = {
    "",   "-",    ".",  "e5",  "1e",  "1e+", "1.2.3", "1,5",   " 1",
    "1 ", "0x10", "1f", "inf", "nan", "--1", "1e1.5", "1e999", "1e99999999999999999999999"};

START_TEST(what_is_not_wholly_a_finite_number_is_refused) {
    const char *text = not_numbers[_i];
    double number = 7;
    int64_t integer = 7;
    ck_assert(!text_parse_number(text, strlen(text), &number));
    ck_assert(!text_parse_seconds(text, strlen(text), &integer));
    ck_assert(!text_parse_integer(text, strlen(text), &integer));
    ck_assert(number == 7 && integer == 7);
}
END_TEST

static void assert_as_strtod(const char *text) {
    double number, expected = strtod(text, NULL);
    if (!text_parse_number(text, strlen(text), &number) || number != expected ||
        !signbit(number) != !signbit(expected))
        ck_abort_msg("%.80s is misread", text);
}

START_TEST(numbers_round_as_strtod_rounds_them) {
    static const char *const edges[] = {"-0",
                                        ".5",
                                        "2.",
                                        "+1E3",
                                        "4.9e-324",
                                        "1e-999",
                                        "0e999",
                                        "1e23",
                                        "1.7976931348623157e308",
                                        "9007199254740993"};
    for (int i = 0; i < COUNT(edges); i++)
        assert_as_strtod(edges[i]);
    char text[1100];
    uint64_t seed = 1;
    for (int i = 0; i < 50000; i++) {
        int digits = random_below(&seed, 20), exponent = random_below(&seed, 80) - 40;
        snprintf(text, sizeof text, "%.*fe%d", digits, random_between(&seed, -1e3, 1e3), exponent);
        assert_as_strtod(text);
    }
    /* A tie that only the thousandth digit breaks. */
    snprintf(text, sizeof text, "9007199254740993.%01000d", 1);
    assert_as_strtod(text);
}
END_TEST

START_TEST(only_the_given_length_is_read) {
    double number;
    ck_assert(text_parse_number("1.25e3", 3, &number));
    ck_assert(number == 1.2);
}
END_TEST

START_TEST(nan_is_taken_only_on_request) {
    double number = 0;
    ck_assert(text_parse_number_or_nan("-NaN", 4, &number));
    ck_assert(isnan(number));
    ck_assert(!text_parse_number_or_nan("inf", 3, &number));
}
END_TEST

START_TEST(every_double_reads_back_from_its_text) {
    uint64_t seed = 2;
    char text[TEXT_NUMBER_SIZE];
    for (int i = 0; i < 50000; i++) {
        uint64_t bits = random_bits(&seed);
        double number, again;
        memcpy(&number, &bits, sizeof number);
        text_format_number(number, text);
        if (isfinite(number) && (!text_parse_number(text, strlen(text), &again) || again != number))
            ck_abort_msg("%a became %s", number, text);
    }
    ck_assert_str_eq(text_format_number(0.1, text), "0.1");
    ck_assert_str_eq(text_format_number(-INFINITY, text), "-inf");
}
END_TEST

START_TEST(a_decimal_comma_locale_changes_nothing) {
    if (!setlocale(LC_NUMERIC, "de_DE")) {
        puts("skipped: the locale de_DE is not installed");
        return;
    }
    char text[TEXT_NUMBER_SIZE];
    double number;
    ck_assert_str_eq(text_format_number(0.1 + 0.2, text), "0.30000000000000004");
    ck_assert(text_parse_number(text, strlen(text), &number));
    ck_assert(number == 0.1 + 0.2);
    setlocale(LC_NUMERIC, "C");
}
END_TEST

static const struct {
    const char *text;
    int64_t nanoseconds;
} times[] = {
    {"0", 0},
    {"-0.5", -500000000},
    {"1700000000.000000001", 1700000000000000001},
    {"1.403636579763555584e+09", 1403636579763555584},
    {"1403636579763555584e-9", 1403636579763555584},
    {"0.0000000005", 1},
    {"-0.00000000149", -1},
    {"0.00000000009", 0},
    {"0.9999999999", 1000000000},
    {"1e-400", 0},
    {"9223372036.854775807", INT64_MAX},
    {"-9223372036.854775808", INT64_MIN},
};

START_TEST(seconds_are_exact_both_ways) {
    int64_t parsed, again;
    char text[TEXT_NUMBER_SIZE];
    ck_assert(text_parse_seconds(times[_i].text, strlen(times[_i].text), &parsed));
    ck_assert_int_eq(parsed, times[_i].nanoseconds);
    snprintf(text, sizeof text, "%s", format_seconds(parsed).text);
    ck_assert(text_parse_seconds(text, strlen(text), &again));
    ck_assert_int_eq(again, parsed);
}
END_TEST

START_TEST(seconds_are_written_without_trailing_zeros) {
    ck_assert(strcmp(format_seconds(100000000000).text, "100") == 0);
    ck_assert(strcmp(format_seconds(0).text, "0") == 0);
    ck_assert(strcmp(format_seconds(-10).text, "-0.00000001") == 0);
}
END_TEST

START_TEST(what_int64_cannot_hold_is_refused) {
    static const char *const texts[] = {"9223372036.854775808", "9223372036.8547758075",
                                        "-9223372036.854775809", "1700000000000000000", "1e11"};
    int64_t value;
    for (int i = 0; i < COUNT(texts); i++)
        ck_assert(!text_parse_seconds(texts[i], strlen(texts[i]), &value));
    ck_assert(!text_parse_integer("9223372036854775808", 19, &value));
    ck_assert(!text_parse_integer("1.0", 3, &value));
    ck_assert(text_parse_integer("-9223372036854775808", 20, &value));
    ck_assert(value == INT64_MIN);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("text/number");
    TCase *tests = tcase_create("number");
    tcase_add_loop_test(tests, what_is_not_wholly_a_finite_number_is_refused, 0,
                        COUNT(not_numbers));
    tcase_add_test(tests, numbers_round_as_strtod_rounds_them);
    tcase_add_test(tests, only_the_given_length_is_read);
    tcase_add_test(tests, nan_is_taken_only_on_request);
    tcase_add_test(tests, every_double_reads_back_from_its_text);
    tcase_add_test(tests, a_decimal_comma_locale_changes_nothing);
    tcase_add_loop_test(tests, seconds_are_exact_both_ways, 0, COUNT(times));
    tcase_add_test(tests, seconds_are_written_without_trailing_zeros);
    tcase_add_test(tests, what_int64_cannot_hold_is_refused);
    suite_add_tcase(suite, tests);
    return suite;
}
