/* What the tree allocates, and what it does when it cannot. The linker routes the allocator's
 * functions through this file. */
#include "tests/core/tree/invariants.h"
#include "tests/core/tree/scenario.h"

#include <stdio.h>

/* The compiler takes it that the allocator changes no variable. */
static volatile long allocations, failing = -1;

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names */
#define WRAP(name, parameters, arguments)                                                          \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters {                                                               \
        return allocations++ == failing ? NULL : __real_##name arguments;                          \
    }
WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(strdup, (const char *text), (text))
/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */

START_TEST(a_lookup_allocates_nothing_whatever_its_outcome) {
    scenario *run = scenario_create(1, 0, false);
    int answered = 0;
    while (run->step < 1000) {
        model_write write;
        scenario_invent(run, &write);
        scenario_apply(run, &write);
        long before = allocations;
        for (int i = 0; i < 18; i++) {
            ftree_lookup_options options = {.time = i % 3 == FTREE_INSTANT
                                                        ? ftree_at(run->now - 3 * TICK / 2)
                                                        : (ftree_when){i % 3, 0},
                                            .interpolation = (ftree_interpolation)(i / 3 % 3),
                                            .fixed = i < 9 ? NULL : "f0"};
            const char *target = frame_names[scenario_frame(run)];
            ftree_result result;
            ftree_error error;
            answered += ftree_tree_lookup(run->tree, target, frame_names[scenario_frame(run)],
                                          &options, &result, &error) == FTREE_OK;
        }
        expect(allocations == before, "step %d: a lookup allocated", run->step);
    }
    ck_assert_int_gt(answered, 3000);
    ck_assert_int_gt(allocations, 100); /* so they are being counted */
    scenario_destroy(run);
}
END_TEST

START_TEST(a_steady_publisher_allocates_nothing) {
    ftree_tree *tree = make_tree(1);
    long before = 0;
    for (int i = 0; i < 1000; i++) {
        before = i == 200 ? allocations : before;
        publish_at(tree, "base", "map", 10 * MILLISECOND * i, shifted(i));
    }
    ck_assert_int_eq(allocations, before);
    finish_tree(tree);
}
END_TEST

/* Fails each of a write's allocations in turn, until it needs no more. */
START_TEST(a_write_that_runs_out_of_memory_changes_nothing) {
    scenario *run = scenario_create(10 + _i, 0, _i % 2);
    int failures = 0;
    while (run->step < 400) {
        model_write write;
        scenario_invent(run, &write);
        ftree_status status = FTREE_NO_MEMORY;
        for (long nth = 0; status == FTREE_NO_MEMORY; nth++) {
            size_t removed;
            failing = allocations + nth;
            status = scenario_send(run, &write, &removed);
            failing = -1;
            failures += status == FTREE_NO_MEMORY;
            if (status == FTREE_OK)
                expect(model_apply(&run->world, &write, run->now) == 0, "it was to be refused");
            check_invariants(run->tree);
            scenario_compare(run, run->tree);
        }
    }
    ck_assert_int_gt(failures, 100);
    scenario_destroy(run);
}
END_TEST

static void count_answer(void *count, const char *source, const ftree_result *result,
                         const ftree_error *error) {
    expect(result, "'%s' has no answer: %s", source, error->message);
    ++*(int *)count;
}

START_TEST(a_read_of_many_that_runs_out_of_memory_says_so) {
    ftree_tree *tree = make_tree(10);
    for (char name[] = "a"; name[0] <= 'z'; name[0]++)
        publish_at(tree, name, "map", 0, shifted(1));
    ftree_lookup_options options = {.time.kind = (ftree_when_kind)_i};
    ftree_status status = FTREE_NO_MEMORY;
    int answers = 0, nth = 0;
    for (; status == FTREE_NO_MEMORY; nth++) {
        answers = 0;
        failing = allocations + nth;
        status = ftree_tree_lookup_many(tree, "a", NULL, 0, &options, count_answer, &answers, NULL);
        failing = -1;
    }
    ck_assert(status == FTREE_OK && answers == 27 && nth > 1);
    finish_tree(tree);
}
END_TEST

START_TEST(names_that_come_and_go_are_forgotten_unless_a_past_sample_needs_them) {
    ftree_tree *tree = make_tree(10);
    set_static(tree, "table", "map", shifted(1));
    publish_at(tree, "cup", "table", 0, shifted(2));
    publish_at(tree, "cup", "map", 10, shifted(0));
    expect_ok(ftree_tree_remove(tree, "table", false, NULL, &error));
    for (int i = 0; i < 20000; i++) {
        char name[32];
        snprintf(name, sizeof name, "parcel_%d", i);
        set_static(tree, name, "map", shifted(i));
        expect_ok(ftree_tree_remove(tree, name, false, NULL, &error));
    }
    ck_assert_uint_lt(tree->nodes.count, 2000);
    ftree_result result;
    ftree_error missing;
    ftree_lookup_options then = {.time = ftree_at(5)};
    ck_assert_int_eq(ftree_tree_lookup(tree, "map", "cup", &then, &result, &missing),
                     FTREE_UNKNOWN_FRAME);
    ck_assert_str_eq(missing.name, "table");
    finish_tree(tree);
}
END_TEST

START_TEST(the_histories_stay_within_their_limit) {
    ftree_tree *tree;
    expect_ok(ftree_tree_create(&(ftree_tree_options){.max_history_bytes = 4096}, &tree, &error));
    ftree_sample sample = {"base", "map", shifted(0), true, 0};
    while (ftree_tree_publish(tree, &sample, 1, NULL, NULL) == FTREE_OK)
        ck_assert_int_lt(++sample.stamp, 100);
    expect_status(FTREE_LIMIT, ftree_tree_publish(tree, &sample, 1, NULL, &error));
    ck_assert(sample.stamp > 32 && tree->history_bytes <= 4096);
    /* A sample that pushes the old ones out needs no more room. */
    publish_at(tree, "base", NULL, 20 * SECOND, shifted(0));
    finish_tree(tree);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tree memory");
    TCase *tests = tcase_create("memory");
    tcase_add_test(tests, a_lookup_allocates_nothing_whatever_its_outcome);
    tcase_add_test(tests, a_steady_publisher_allocates_nothing);
    tcase_add_loop_test(tests, a_write_that_runs_out_of_memory_changes_nothing, 0, 4);
    tcase_add_loop_test(tests, a_read_of_many_that_runs_out_of_memory_says_so, 0, 3);
    tcase_add_test(tests, names_that_come_and_go_are_forgotten_unless_a_past_sample_needs_them);
    tcase_add_test(tests, the_histories_stay_within_their_limit);
    suite_add_tcase(suite, tests);
    return suite;
}
