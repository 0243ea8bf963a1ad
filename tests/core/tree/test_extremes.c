/* Depths, stamps and values that random trees do not reach. */
#include "tests/core/tree/fixture.h"
#include "tests/core/tree/invariants.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    DEPTH = 200000
};

typedef struct numbered {
    char text[16];
} numbered;

static numbered frame(int number) {
    numbered name;
    snprintf(name.text, sizeof name.text, "%d", number);
    return name;
}

/* Checks a lookup, and for an instant a trajectory too. */
static void expect_x(const ftree_tree *tree, const char *target, const char *source,
                     ftree_lookup_options options, double x) {
    ftree_result result;
    expect_ok(ftree_tree_lookup(tree, target, source, &options, &result, &error));
    assert_near(result.transform.pose.translation.x, x, 1e-12);
    if (options.time.kind != FTREE_INSTANT)
        return;
    ftree_time times[5];
    ftree_pose poses[5];
    for (int i = 0; i < 5; i++)
        times[i] = options.time.instant;
    expect_ok(ftree_tree_trajectory(tree, target, source, times, 5, &options, poses, &error));
    for (int i = 0; i < 5; i++)
        assert_near(poses[i].translation.x, x, 1e-12);
}

static void expect_refusal(const ftree_tree *tree, const char *target, const char *source,
                           ftree_lookup_options options, ftree_status status) {
    ftree_result result;
    ftree_pose pose;
    expect_status(status, ftree_tree_lookup(tree, target, source, &options, &result, &error));
    expect_status(status, ftree_tree_trajectory(tree, target, source, &options.time.instant, 1,
                                                &options, &pose, &error));
}

static ftree_lookup_options at(ftree_time instant) {
    return (ftree_lookup_options){.time = ftree_at(instant)};
}

/* ---- Depth ---- */

/* At the instant 1, frame n is at x = n. */
static ftree_tree *make_chain(int depth) {
    ftree_tree *tree = make_tree(10);
    for (int i = 1; i <= depth; i++) {
        numbered name = frame(i), parent = frame(i - 1);
        if (i % 10) {
            set_static(tree, name.text, parent.text, shifted(1));
            continue;
        }
        publish_at(tree, name.text, parent.text, 0, shifted(0));
        publish_at(tree, name.text, NULL, 2, shifted(2));
    }
    return tree;
}

static void check_place(void *count, const char *source, const ftree_result *result,
                        const ftree_error *error) {
    expect(result, "%s", error->message);
    assert_near(result->transform.pose.translation.x, strtod(source, NULL) - DEPTH / 2.0, 0);
    ++*(int *)count;
}

/* Work that grew with the square of the depth would run into the bound on links. */
START_TEST(a_very_deep_chain_is_read_whole_and_removed) {
    ftree_tree *tree = make_chain(DEPTH);
    if (_i) /* with a change of parent anywhere, routes are found another way */
        reparent_at(tree, "2", "0", 1);
    expect_x(tree, NULL, frame(DEPTH).text, at(1), DEPTH);
    expect_x(tree, frame(DEPTH).text, "7", at(1), 7 - DEPTH);
    int count = 0;
    ftree_lookup_options options = at(1);
    expect_ok(ftree_tree_lookup_many(tree, frame(DEPTH / 2).text, NULL, 0, &options, check_place,
                                     &count, &error));
    ck_assert_int_eq(count, DEPTH + 1);

    numbered tip = frame(DEPTH);
    ftree_frame loop = {.name = "3", .parent = tip.text, .transform = shifted(0)};
    expect_status(FTREE_CYCLE, ftree_tree_set(tree, &loop, 1, NULL, &error));
    size_t removed;
    expect_ok(ftree_tree_remove(tree, "0", true, &removed, &error));
    ck_assert_uint_eq(removed, DEPTH + 1);
    finish_tree(tree);
}
END_TEST

START_TEST(two_branches_meet_whatever_their_lengths) {
    ftree_tree *tree = make_chain(140);
    set_static(tree, "island", "sea", shifted(0));
    for (int i = 1; i <= 70; i++)
        set_static(tree, frame(-i).text, frame(i == 1 ? 70 : 1 - i).text, shifted(-1));
    for (int a = -70; a <= 140; a++) {
        expect_refusal(tree, frame(a).text, "island", at(1), FTREE_DISCONNECTED);
        for (int b = 0; b <= 140; b++)
            expect_x(tree, frame(a).text, frame(b).text, at(1), b - (a < 0 ? 70 + a : a));
    }
    finish_tree(tree);
}
END_TEST

START_TEST(a_very_long_chain_of_mimics_is_followed) {
    enum {
        JOINTS = 50000
    };
    static numbered names[JOINTS];
    static ftree_frame frames[JOINTS];
    for (int i = 0; i < JOINTS; i++) {
        names[i] = frame(i);
        frames[i] = (ftree_frame){
            .name = names[i].text, .parent = "base", .kind = FTREE_JOINT, .transform = shifted(0)};
        frames[i].joint = (ftree_joint){.name = names[i].text,
                                        .type = FTREE_PRISMATIC,
                                        .axis = {1, 0, 0},
                                        .mimic = i ? names[i - 1].text : NULL,
                                        .multiplier = 1,
                                        .offset = 1};
    }
    ftree_tree *tree = make_tree(10);
    expect_ok(ftree_tree_set(tree, frames, JOINTS, NULL, &error));
    expect_x(tree, "base", names[JOINTS - 1].text, (ftree_lookup_options){0}, JOINTS - 1);
    drive_at(tree, "0", 0, 0.5);
    expect_x(tree, "base", names[JOINTS - 1].text, at(0), JOINTS - 0.5);
    finish_tree(tree);
}
END_TEST

/* ---- Stamps ---- */

START_TEST(samples_two_nanoseconds_apart_interpolate_anywhere_in_time) {
    static const ftree_time middles[] = {TIME_MIN + 2, -1, 0, 1700000000 * SECOND + 1,
                                         TIME_MAX - 2};
    ftree_time middle = middles[_i];
    ftree_tree *tree = make_tree(10);
    publish_at(tree, "a", "map", middle + 1, shifted(3));
    publish_at(tree, "a", "map", middle - 1, shifted(1));
    for (int i = -1; i <= 1; i++)
        expect_x(tree, "map", "a", at(middle + i), 2 + i);
    expect_refusal(tree, "map", "a", at(middle - 2), FTREE_TOO_OLD);
    expect_refusal(tree, "map", "a", at(middle + 2), FTREE_TOO_NEW);
    expect_refusal(tree, "map", "a", at(TIME_MIN), FTREE_TOO_OLD);
    expect_refusal(tree, "map", "a", at(TIME_MAX), FTREE_TOO_NEW);
    expect_x(tree, "map", "a", (ftree_lookup_options){.time = ftree_at(TIME_MAX), .hold = DBL_MAX},
             3);
    finish_tree(tree);
}
END_TEST

START_TEST(samples_thirty_years_apart_interpolate) {
    ftree_tree *tree = make_tree(1e9);
    ftree_time span = SECOND * SECOND;
    publish_at(tree, "plate", "earth", TIME_MAX - span, shifted(0));
    publish_at(tree, "plate", "earth", TIME_MAX, shifted(4));
    expect_x(tree, "earth", "plate", at(TIME_MAX - span / 4), 3);
    expect_x(tree, "earth", "plate", at(TIME_MAX - 1), 4);
    finish_tree(tree);
}
END_TEST

/* As the store does when the daemon starts. */
static void restore(ftree_tree *tree, const char *name) {
    link_of(tree, tree_find_frame(tree, name))->motion->restored = true;
}

START_TEST(a_restored_frame_that_was_reparented_takes_samples_from_an_earlier_clock) {
    ftree_tree *tree = make_tree(10);
    set_static(tree, "hand", "map", shifted(1));
    publish_at(tree, "cup", "map", 100, shifted(5));
    restore(tree, "cup");
    reparent_at(tree, "cup", "hand", 100);
    reparent_at(tree, "cup", "map", 200);
    publish_at(tree, "cup", "map", 10, shifted(7));
    check_invariants(tree);
    expect_x(tree, "map", "cup", at(10), 7);
    expect_refusal(tree, "map", "cup", at(150), FTREE_TOO_NEW);
    finish_tree(tree);
}
END_TEST

/* ---- Values ---- */

START_TEST(a_pose_that_overflows_is_refused) {
    ftree_tree *tree = make_tree(10);
    set_static(tree, "far", "map", shifted(DBL_MAX));
    publish_at(tree, "farther", "far", 0, shifted(DBL_MAX));
    publish_at(tree, "farther", "far", 2, shifted(DBL_MAX));
    expect_x(tree, "far", "farther", at(1), DBL_MAX);
    expect_refusal(tree, "map", "farther", at(1), FTREE_LIMIT);
    expect_refusal(tree, "farther", "map", at(1), FTREE_LIMIT);
    finish_tree(tree);
}
END_TEST

static ftree_transform flattened(double height) {
    return ftree_scaled((ftree_trs){{0, 0, 0}, {0, 0, 0, 1}, {1, 1, height}});
}

static void keep_status(void *status, const char *source, const ftree_result *result,
                        const ftree_error *error) {
    (void)source;
    *(ftree_status *)status = result ? FTREE_OK : error->status;
}

START_TEST(a_singular_link_matters_only_where_and_when_it_is_inverted) {
    ftree_tree *tree = make_tree(10);
    publish_at(tree, "shadow", "map", 0, flattened(1));
    publish_at(tree, "shadow", "map", 10, flattened(0));
    publish_at(tree, "lamp", "map", 0, shifted(2));
    set_static(tree, "left", "shadow", shifted(-1));
    set_static(tree, "right", "shadow", shifted(1));
    expect_x(tree, "left", "right", at(10), 2);
    expect_refusal(tree, "shadow", "map", at(10), FTREE_SINGULAR);

    for (ftree_when_kind kind = FTREE_LATEST; kind <= FTREE_COMMON; kind++) {
        ftree_status status = FTREE_PENDING;
        expect_ok(ftree_tree_lookup_many(tree, "shadow", (const char *[]){"lamp"}, 1,
                                         &(ftree_lookup_options){.time.kind = kind}, keep_status,
                                         &status, &error));
        ck_assert_int_eq(status, kind == FTREE_COMMON ? FTREE_OK : FTREE_SINGULAR);
    }
    finish_tree(tree);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tree extremes");
    TCase *tests = tcase_create("extremes");
    tcase_add_loop_test(tests, a_very_deep_chain_is_read_whole_and_removed, 0, 2);
    tcase_add_test(tests, two_branches_meet_whatever_their_lengths);
    tcase_add_test(tests, a_very_long_chain_of_mimics_is_followed);
    tcase_add_loop_test(tests, samples_two_nanoseconds_apart_interpolate_anywhere_in_time, 0, 5);
    tcase_add_test(tests, samples_thirty_years_apart_interpolate);
    tcase_add_test(tests, a_restored_frame_that_was_reparented_takes_samples_from_an_earlier_clock);
    tcase_add_test(tests, a_pose_that_overflows_is_refused);
    tcase_add_test(tests, a_singular_link_matters_only_where_and_when_it_is_inverted);
    suite_add_tcase(suite, tests);
    return suite;
}
