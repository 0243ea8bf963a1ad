/* Addresses and tokens, which the daemon and its clients read alike. Nothing here connects. */
#include "proto/wire/address.h"
#include "proto/wire/token.h"
#include "tests/core/tree/fixture.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COUNT(array) (int)(sizeof(array) / sizeof *(array))

static const struct {
    const char *text, *host, *port, *path;
} addresses[] = {{DEFAULT_ADDRESS, "127.0.0.1", "7311", ""}, {"localhost:0", "localhost", "0", ""},
                 {"[::1]:65535", "::1", "65535", ""},        {"[::1%lo]:1", "::1%lo", "1", ""},
                 {"unix:/run/a b:1", "", "", "/run/a b:1"},  {"unix:7311", "", "", "7311"}};

START_TEST(an_address_is_taken_apart) {
    wire_address address;
    expect_ok(address_parse(addresses[_i].text, &address, &error));
    ck_assert_str_eq(address.host, addresses[_i].host);
    ck_assert_str_eq(address.port, addresses[_i].port);
    ck_assert_str_eq(address.path, addresses[_i].path);
}
END_TEST

static const char *const mistakes[] = {"",
                                       "7311",
                                       "localhost",
                                       "localhost:",
                                       ":7311",
                                       "::1:7311",
                                       "[::1]",
                                       "[::1:7311",
                                       "[]:7311",
                                       "localhost:65536",
                                       "localhost:-1",
                                       "localhost:1x",
                                       "localhost: 1",
                                       "localhost:4294967297",
                                       "tcp://localhost:1",
                                       "/run/a.sock",
                                       "unix:"};

START_TEST(a_mistaken_address_is_refused_and_quoted) {
    wire_address address;
    ftree_error error;
    ck_assert_int_eq(address_parse(mistakes[_i], &address, &error), FTREE_INVALID);
    ck_assert_ptr_nonnull(strstr(error.message, mistakes[_i]));
}
END_TEST

START_TEST(a_path_too_long_for_a_socket_is_refused_rather_than_cut) {
    char text[200] = "unix:";
    wire_address address;
    memset(text + 5, 'p', 107);
    expect_ok(address_parse(text, &address, &error));
    ck_assert_uint_eq(strlen(address.path), 107);
    text[5 + 107] = 'p';
    expect_status(FTREE_INVALID, address_parse(text, &address, &error));
}
END_TEST

/* ---- Tokens ---- */

static ftree_status read_bytes(const char *bytes, size_t size, wire_token *token,
                               ftree_error *error) {
    char path[] = "/tmp/frametree-token-XXXXXX";
    int file = mkstemp(path);
    ck_assert(file >= 0 && write(file, bytes, size) == (ssize_t)size);
    close(file);
    ftree_status status = token_read(path, token, error);
    unlink(path);
    ck_assert(status == FTREE_OK || strstr(error->message, path));
    return status;
}

static const char *const savings[] = {"open sesame", "open sesame\n", "open sesame\r\n\r\n",
                                      "\xef\xbb\xbfopen sesame\r\n", "\n \topen sesame \t"};

START_TEST(a_token_is_the_same_however_its_file_was_saved) {
    wire_token token;
    expect_ok(read_bytes(savings[_i], strlen(savings[_i]), &token, &error));
    ck_assert(token_matches(&token, "open sesame"));
    ck_assert(!token_matches(&token, "open sesam") && !token_matches(&token, "open sesame "));
    ck_assert(!token_matches(&token, "Open sesame") && !token_matches(&token, ""));
}
END_TEST

START_TEST(a_file_without_a_token_is_refused_by_name) {
    wire_token token;
    expect_status(FTREE_INVALID, read_bytes("", 0, &token, &error));
    expect_status(FTREE_INVALID, read_bytes("\xef\xbb\xbf \r\n", 6, &token, &error));
    /* UTF-16, which must not pass for its first letter. */
    expect_status(FTREE_INVALID, read_bytes("k\0e\0y\0", 6, &token, &error));
    expect_status(FTREE_INVALID, token_read("", &token, &error));
    expect_status(FTREE_INVALID, token_read(".", &token, &error));
}
END_TEST

START_TEST(a_token_is_never_cut_short) {
    char text[8 * TOKEN_MAX] = "";
    wire_token token;
    memset(text, 't', TOKEN_MAX);
    expect_ok(read_bytes(text, TOKEN_MAX, &token, &error));
    ck_assert(token_matches(&token, text));
    text[TOKEN_MAX] = 't';
    ck_assert(!token_matches(&token, text));
    expect_status(FTREE_INVALID, read_bytes(text, TOKEN_MAX + 1, &token, &error));
    memset(text + 1, ' ', sizeof text - 2);
    text[sizeof text - 1] = 't';
    expect_status(FTREE_INVALID, read_bytes(text, sizeof text, &token, &error));
}
END_TEST

START_TEST(no_token_matches_nothing) {
    wire_token none = {0};
    ck_assert(!token_matches(&none, "") && !token_matches(&none, "a"));
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("addresses and tokens");
    TCase *tests = tcase_create("settings");
    tcase_add_loop_test(tests, an_address_is_taken_apart, 0, COUNT(addresses));
    tcase_add_loop_test(tests, a_mistaken_address_is_refused_and_quoted, 0, COUNT(mistakes));
    tcase_add_test(tests, a_path_too_long_for_a_socket_is_refused_rather_than_cut);
    tcase_add_loop_test(tests, a_token_is_the_same_however_its_file_was_saved, 0, COUNT(savings));
    tcase_add_test(tests, a_file_without_a_token_is_refused_by_name);
    tcase_add_test(tests, a_token_is_never_cut_short);
    tcase_add_test(tests, no_token_matches_nothing);
    suite_add_tcase(suite, tests);
    return suite;
}
