/* The ring of samples, against a plain table with a row for each stamp. */
#include "tests/core/tree/fixture.h"
#include "tests/core/tree/invariants.h"

#include <stdlib.h>

enum {
    STAMPS = 6000,
    WINDOW = 150
};

typedef struct table {
    bool has[STAMPS];
    history_sample samples[STAMPS];
} table;

static history_sample sample_at(ftree_time stamp, double x) {
    return (history_sample){stamp, 0, {{{x, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}}}};
}

static void merge(tree_history *history, const history_sample *samples, size_t count,
                  ftree_time horizon) {
    size_t before = *history->total_bytes;
    history_plan plan = history_plan_merge(history, samples, count, horizon);
    expect(history_reserve(history, &plan), "out of memory");
    expect(*history->total_bytes == before + plan.growth, "the plan gave the wrong growth");
    history_merge(history, &plan);
}

static void compare(const tree_history *history, const table *plain, int begin, int end) {
    uint32_t position = 0;
    for (int stamp = begin; stamp < end; stamp++) {
        expect(history_count_before(history, stamp) == position, "wrong count before %d", stamp);
        if (!plain->has[stamp])
            continue;
        expect(position < history->count, "the sample at %d is missing", stamp);
        history_sample got = history_get(history, position++), due = plain->samples[stamp];
        expect(got.stamp == stamp && got.parent == due.parent && got.position == due.position &&
                   (history_is_joint(history) || got.trs.scale.y == due.trs.scale.y),
               "the sample at %d differs", stamp);
    }
    expect(position == history->count, "there are too many samples");
    expect(check_history(history) == *history->total_bytes, "the total is wrong");
}

START_TEST(late_repeated_and_expired_samples_end_up_as_in_a_table) {
    static table plain;
    uint64_t seed = (uint64_t)_i;
    size_t total_bytes = 0;
    bool joint = _i % 2;
    tree_history history = history_make(joint, &total_bytes);
    memset(&plain, 0, sizeof plain);
    node_id parent = 0;
    for (int now = 2 * WINDOW; now < STAMPS - 100; now += random_below(&seed, 5)) {
        history_sample samples[16];
        size_t count = (size_t)random_below(&seed, now / 500 % 2 ? 16 : 2);
        int stamp = now - (random_below(&seed, 4) ? 0 : random_below(&seed, WINDOW + 20));
        for (size_t i = 0; i < count; i++, stamp += 1 + random_below(&seed, 3)) {
            samples[i] = sample_at(stamp, random_between(&seed, -1, 1));
            samples[i].parent = parent += !joint && random_below(&seed, 400) == 0;
            samples[i].trs.scale.y = random_below(&seed, 400) ? 1 : 2;
            plain.has[stamp] = true;
            plain.samples[stamp] = samples[i];
        }
        merge(&history, samples, count, now - WINDOW);
        compare(&history, &plain, now - WINDOW, now + 50);
    }
    history_clear(&history);
    ck_assert_uint_eq(total_bytes, 0);
}
END_TEST

START_TEST(a_sample_is_found_however_uneven_the_stamps) {
    size_t total_bytes = 0;
    tree_history history = history_make(false, &total_bytes);
    for (int i = 0; i < 62; i++) {
        ftree_time doubling = INT64_C(1) << i;
        ftree_time stamps[] = {doubling, -doubling, i < 31 ? TIME_MIN + i : TIME_MAX - (i - 31),
                               7 * SECOND * i};
        history_sample sample = sample_at(stamps[_i], 0);
        merge(&history, &sample, 1, TIME_MIN);
    }
    ck_assert_uint_eq(history.count, 62);
    for (uint32_t i = 0; i + 1 < history.count; i++) {
        ck_assert_uint_eq(history_find(&history, history_stamp(&history, i)), i);
        ck_assert_uint_eq(history_find(&history, history_stamp(&history, i + 1) - 1), i);
    }
    history_clear(&history);
}
END_TEST

START_TEST(the_oldest_samples_make_way_at_the_limit) {
    size_t total_bytes = 0, count = HISTORY_MAX_SAMPLES + 10;
    tree_history history = history_make(true, &total_bytes);
    history_sample *samples = malloc(count * sizeof *samples);
    ck_assert_ptr_nonnull(samples);
    for (size_t i = 0; i < count; i++)
        samples[i] = sample_at((ftree_time)i, 0);
    merge(&history, samples, count, TIME_MIN);
    ck_assert_int_eq(history.oldest, 10);
    for (size_t i = count; i < 3 * count; i++) {
        *samples = sample_at((ftree_time)i, 0);
        merge(&history, samples, 1, TIME_MIN);
    }
    ck_assert_uint_eq(history.count, HISTORY_MAX_SAMPLES);
    ck_assert_int_eq(history.oldest, 3 * count - HISTORY_MAX_SAMPLES);
    ck_assert_uint_lt(check_history(&history), 2 * count * sizeof(joint_row));
    history_clear(&history);
    free(samples);
}
END_TEST

START_TEST(memory_is_given_back_when_a_burst_and_a_change_of_parent_have_expired) {
    size_t total_bytes = 0;
    tree_history history = history_make(false, &total_bytes);
    for (ftree_time stamp = 0; stamp < 3000; stamp += stamp < 1000 ? 1 : 100) {
        history_sample sample = sample_at(stamp, 0);
        sample.parent = stamp > 500;
        merge(&history, &sample, 1, stamp - 1000);
    }
    ck_assert_ptr_null(history.extras);
    ck_assert_uint_lt(total_bytes, 150 * sizeof(pose_row));
    history_clear(&history);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("history");
    TCase *tests = tcase_create("history");
    tcase_add_loop_test(tests, late_repeated_and_expired_samples_end_up_as_in_a_table, 0, 6);
    tcase_add_loop_test(tests, a_sample_is_found_however_uneven_the_stamps, 0, 4);
    tcase_add_test(tests, the_oldest_samples_make_way_at_the_limit);
    tcase_add_test(tests, memory_is_given_back_when_a_burst_and_a_change_of_parent_have_expired);
    suite_add_tcase(suite, tests);
    return suite;
}
