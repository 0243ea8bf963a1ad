/* What a reader of shared memory sees at each step of a commit. */
#include "tests/client/lib/segment_fixture.h"
#include "tests/support/suite.h"

static segment_fixture fixture;
static ftree_result result;
static ftree_error error;

static void set_up(void) {
    fixture_open(&fixture);
}

static void tear_down(void) {
    fixture_close(&fixture);
}

static copy_outcome look_up(const char *source) {
    return fixture_look_up(&fixture, source, NULL, &result, &error);
}

static double cart_x(void) {
    ck_assert(look_up("cart") == COPY_DONE && error.status == FTREE_OK);
    return result.transform.pose.translation.x;
}

START_TEST(a_new_sample_neither_shows_nor_blocks_before_its_commit) {
    double before = 81;
    for (int i = 10; i < 200; i++) { /* the ring is replaced several times */
        fixture_move_cart(&fixture, i, 10L * i);
        assert_near(cart_x(), before, 0);
        segment_commit(&fixture.segment);
        assert_near(cart_x(), before = i, 0);
    }
}
END_TEST

START_TEST(a_replaced_sample_keeps_readers_out_until_its_commit) {
    fixture_move_cart(&fixture, 5, 90);
    ck_assert(look_up("cart") == COPY_TORN && look_up("cup") == COPY_TORN);
    segment_commit(&fixture.segment);
    assert_near(cart_x(), 5, 0);
}
END_TEST

START_TEST(only_lookups_that_depend_on_a_new_definition_are_behind) {
    segment_reshape(&fixture.segment, "arm");
    segment_reshape(&fixture.segment, "new");
    segment_commit(&fixture.segment);
    assert_near(cart_x(), 81, 0);
    ck_assert(look_up("finger") == COPY_BEHIND && look_up("/new") == COPY_BEHIND);
    ck_assert(look_up("figner") == COPY_DONE && strstr(error.message, "'finger'"));
    segment_abandon(&fixture.segment);
    ck_assert(look_up("cart") == COPY_BEHIND);
}
END_TEST

START_TEST(a_few_rows_give_the_answer_of_the_whole_history) {
    for (int i = 0; i < 3 * 2 * 91; i++) {
        ftree_lookup_options options = {ftree_at(i / 6), .interpolation = i % 3, .matrix = true};
        const char *source = i % 2 ? "finger" : "cup";
        ftree_result whole;
        ck_assert(!ftree_tree_lookup(fixture.tree, "world", source, &options, &whole, NULL));
        ck_assert(fixture_look_up(&fixture, source, &options, &result, &error) == COPY_DONE &&
                  error.status == FTREE_OK);
        for (int at = 0; at < 12; at++)
            assert_near(result.transform.matrix.m[at / 4][at % 4],
                        whole.transform.matrix.m[at / 4][at % 4], 0);
    }
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("segment");
    TCase *cases = tcase_create("segment");
    tcase_add_checked_fixture(cases, set_up, tear_down);
    tcase_add_test(cases, a_new_sample_neither_shows_nor_blocks_before_its_commit);
    tcase_add_test(cases, a_replaced_sample_keeps_readers_out_until_its_commit);
    tcase_add_test(cases, only_lookups_that_depend_on_a_new_definition_are_behind);
    tcase_add_test(cases, a_few_rows_give_the_answer_of_the_whole_history);
    suite_add_tcase(suite, cases);
    return suite;
}
