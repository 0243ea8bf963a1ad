#include "client/formats/text/lines.h"
#include "tests/support/suite.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>

/* Bytes that arrive `piece` at a time. Where they are `live`, reading past them fails. */
typedef struct source {
    const char *bytes;
    size_t length, piece;
    bool live;
} source;

static ssize_t read_source(void *context, void *buffer, size_t size) {
    source *from = context;
    if (from->length == 0 && from->live) {
        errno = EAGAIN;
        return -1;
    }
    size = size < from->piece ? size : from->piece;
    size = size < from->length ? size : from->length;
    memcpy(buffer, from->bytes, size);
    from->bytes += size;
    from->length -= size;
    return (ssize_t)size;
}

/* Each line as "NUMBER:TEXT|", then any failure as "NUMBER!CAUSE". */
static const char *transcript(source from) {
    static char text[256];
    FILE *out = fmemopen(text, sizeof text, "w");
    text[0] = '\0';
    text_lines *lines = text_lines_open(read_source, &from);
    text_line line;
    while (text_lines_next(lines, &line))
        fprintf(out, "%zu:%.20s|", line.number, line.text);
    if (text_lines_error(lines))
        fprintf(out, "%zu!%s", line.number, text_lines_error(lines));
    text_lines_close(lines);
    fclose(out);
    return text;
}

#define BYTES(literal) ((source){literal, sizeof(literal) - 1, SIZE_MAX, false})

static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

START_TEST(every_encoding_and_line_ending_gives_the_same_lines) {
    char marked[] = "\ufeffa\r\n\r\né€\r\U0001F600\n\nlast", encoded[256];
    char *in = marked + (_i % 2 ? 3 : 0), *out = encoded;
    size_t in_left = strlen(in), out_left = sizeof encoded;
    iconv_t converter = iconv_open(encodings[_i / 2], "UTF-8");
    ck_assert_uint_eq(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    for (size_t piece = 1; piece < 80; piece++)
        ck_assert_str_eq(transcript((source){encoded, (size_t)(out - encoded), piece, false}),
                         "1:a|2:|3:é€|4:\U0001F600|5:|6:last|");
}
END_TEST

START_TEST(tiny_inputs_are_read) {
    ck_assert_str_eq(transcript(BYTES("")), "");
    ck_assert_str_eq(transcript(BYTES("a")), "1:a|");
    ck_assert_str_eq(transcript(BYTES("\n")), "1:|");
}
END_TEST

START_TEST(bytes_of_a_code_page_pass_unchanged) {
    ck_assert_str_eq(transcript(BYTES("H\xf6he\n")), "1:H\xf6he|");
}
END_TEST

START_TEST(a_line_is_delivered_before_more_is_read) {
    ck_assert_ptr_nonnull(strstr(transcript((source){"1\n", 2, 9, true}), "1:1|2!"));
    ck_assert_ptr_nonnull(strstr(transcript((source){"1 2 3\r", 6, 9, true}), "1:1 2 3|2!"));
}
END_TEST

START_TEST(ready_tells_whether_a_whole_line_is_at_hand) {
    source from = BYTES("one\ntwo\nthr");
    text_lines *lines = text_lines_open(read_source, &from);
    text_line line;
    ck_assert(text_lines_next(lines, &line) && text_lines_ready(lines));
    ck_assert(text_lines_next(lines, &line));
    ck_assert_str_eq(line.text, "two");
    ck_assert(!text_lines_ready(lines));
    text_lines_close(lines);
}
END_TEST

START_TEST(what_is_not_text_fails_at_its_line) {
    ck_assert_ptr_nonnull(strstr(transcript(BYTES("one\ntw\0o\n")), "1:one|2!it holds a zero"));
    ck_assert_ptr_nonnull(strstr(transcript(BYTES("x\0\n\0\0\xd8y\0")), "1:x|2!it is not valid"));
    ck_assert_ptr_nonnull(strstr(transcript(BYTES("x\0\n\0y")), "1:x|2!it ends in the middle"));
}
END_TEST

START_TEST(a_line_may_reach_the_limit_but_not_pass_it) {
    static char bytes[TEXT_LINE_MAX + 1];
    memset(bytes, 'x', sizeof bytes);
    ck_assert_str_eq(transcript((source){bytes, TEXT_LINE_MAX, SIZE_MAX, false}),
                     "1:xxxxxxxxxxxxxxxxxxxx|");
    ck_assert_str_eq(transcript((source){bytes, sizeof bytes, SIZE_MAX, false}),
                     "1!it is longer than 1 MiB");
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("text/lines");
    TCase *tests = tcase_create("lines");
    tcase_add_loop_test(tests, every_encoding_and_line_ending_gives_the_same_lines, 0, 10);
    tcase_add_test(tests, tiny_inputs_are_read);
    tcase_add_test(tests, bytes_of_a_code_page_pass_unchanged);
    tcase_add_test(tests, a_line_is_delivered_before_more_is_read);
    tcase_add_test(tests, ready_tells_whether_a_whole_line_is_at_hand);
    tcase_add_test(tests, what_is_not_text_fails_at_its_line);
    tcase_add_test(tests, a_line_may_reach_the_limit_but_not_pass_it);
    suite_add_tcase(suite, tests);
    return suite;
}
