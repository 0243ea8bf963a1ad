#include "client/formats/text/escape.h"
#include "core/base/utf8.h"
#include "tests/support/suite.h"

#include <locale.h>
#include <stdbool.h>

static const char *written(void (*put)(FILE *, const char *), const char *text) {
    static char buffer[256];
    FILE *out = fmemopen(buffer, sizeof buffer, "w");
    put(out, text);
    fclose(out);
    return buffer;
}

START_TEST(a_terminal_gets_no_control_and_no_stray_byte) {
    ck_assert_str_eq(written(text_put_safe, "é\\\"\x1b[2J\n"), "é\\\"\\u001b[2J\\u000a");
    ck_assert_str_eq(written(text_put_safe, "\xc2\x9b\xe2\x80\xa8"), "\\u009b\\u2028");
    ck_assert_str_eq(written(text_put_safe, "\xc0\x80\xed\xa0\x80\xe2"),
                     "\\xc0\\x80\\xed\\xa0\\x80\\xe2");
}
END_TEST

START_TEST(json_is_valid_whatever_the_bytes) {
    ck_assert_str_eq(written(text_put_json, "é\"\\x\t\xff"), "\"é\\\"\\\\x\\u0009\\ufffd\"");
}
END_TEST

START_TEST(a_graphviz_label_holds_no_escape_or_entity) {
    ck_assert_str_eq(written(text_put_dot, "\"\\N&lt;\n"), "\\\"\\\\N&amp;lt;\\\\u000a");
}
END_TEST

START_TEST(width_counts_columns) {
    ck_assert_ptr_nonnull(setlocale(LC_CTYPE, "C.UTF-8"));
    ck_assert_uint_eq(text_safe_width("é手\n"), 1 + 2 + 6);
}
END_TEST

START_TEST(every_character_but_a_surrogate_survives_utf8) {
    for (uint32_t character = 1; character <= 0x10ffff; character++) {
        char bytes[5] = {0};
        uint32_t again;
        size_t length = utf8_encode(character, bytes);
        bool survives = utf8_decode(bytes, &again) == length && again == character;
        if (survives == (character >= 0xd800 && character <= 0xdfff))
            ck_abort_msg("U+%04X", character);
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("text/escape");
    TCase *tests = tcase_create("escape");
    tcase_add_test(tests, a_terminal_gets_no_control_and_no_stray_byte);
    tcase_add_test(tests, json_is_valid_whatever_the_bytes);
    tcase_add_test(tests, a_graphviz_label_holds_no_escape_or_entity);
    tcase_add_test(tests, width_counts_columns);
    tcase_add_test(tests, every_character_but_a_surrogate_survives_utf8);
    suite_add_tcase(suite, tests);
    return suite;
}
