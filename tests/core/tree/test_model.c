/* Random writes and reads, against a naive model. A failure names its step; CK_FORK=no and the
 * loop's index bring it back under a debugger. */
#include "core/tree/write/transaction.h"
#include "tests/core/tree/invariants.h"
#include "tests/core/tree/scenario.h"

enum {
    STEPS = 2500
};

static void take_step(scenario *run) {
    model_write write;
    scenario_invent(run, &write);
    scenario_apply(run, &write);
    scenario_compare(run, run->tree);
}

START_TEST(every_write_and_read_agrees_with_the_model) {
    static const ftree_time starts[] = {-20 * SECOND, 1700000000 * SECOND + 1};
    scenario *run = scenario_create(_i, starts[_i / 2 % 2], _i % 2);
    while (run->step < STEPS)
        take_step(run);
    for (int kind = 0; kind < WRITE_KINDS; kind++)
        ck_assert_int_gt(run->writes[kind][FTREE_OK], 5);
    ck_assert_int_gt(run->reads[FTREE_OK] / STEPS, 3);
    scenario_destroy(run);
}
END_TEST

static void expect_all_seen(const int *counts, unsigned faults) {
    for (ftree_status status = FTREE_INVALID; status <= FTREE_GAP; status++)
        expect(counts[status] > 0 || !(faults & FAULT(status)), "%s never came up",
               ftree_status_name(status));
}

START_TEST(every_refusal_comes_up_and_agrees_with_the_model) {
    scenario *run = scenario_create(100, 0, false);
    while (run->step < 4 * STEPS)
        take_step(run);
    unsigned shape = FAULT(FTREE_CYCLE) | FAULT(FTREE_CONFLICT), bad = FAULT(FTREE_INVALID);
    unsigned path = FAULT(FTREE_UNKNOWN_FRAME) | FAULT(FTREE_DISCONNECTED) | FAULT(FTREE_CYCLE) |
                    FAULT(FTREE_NO_DATA) | FAULT(FTREE_TOO_OLD) | FAULT(FTREE_TOO_NEW) |
                    FAULT(FTREE_SHEARED);
    expect_all_seen(run->writes[WRITE_SET],
                    bad | shape | FAULT(FTREE_UNKNOWN_JOINT) | FAULT(FTREE_LIMIT));
    expect_all_seen(run->writes[WRITE_REPARENT], shape | path);
    expect_all_seen(run->writes[WRITE_REMOVE], FAULT(FTREE_CONFLICT));
    expect_all_seen(run->writes[WRITE_PUBLISH],
                    bad | shape | FAULT(FTREE_TOO_OLD) | FAULT(FTREE_LIMIT));
    expect_all_seen(run->writes[WRITE_SET_JOINTS],
                    bad | FAULT(FTREE_UNKNOWN_JOINT) | FAULT(FTREE_TOO_OLD));
    expect_all_seen(run->reads,
                    path | FAULT(FTREE_STALE) | FAULT(FTREE_NOT_RIGID) | FAULT(FTREE_GAP));
    ck_assert_int_gt(run->gaps, 0);
    ck_assert_int_gt(run->resumptions, 0);
    scenario_destroy(run);
}
END_TEST

START_TEST(the_first_and_last_instants_are_like_any_other) {
    scenario *run = scenario_create(200 + _i, _i % 2 ? TIME_MAX - 40 * TICK : TIME_MIN, _i / 2 % 2);
    for (ftree_time start = run->now; run->step < 250;) {
        if (run->step < 100)
            run->now = start;
        take_step(run);
    }
    scenario_destroy(run);
}
END_TEST

/* ---- Batches ---- */

/* Makes a write while the batch that leads to `pending` is held. True if it has to wait. */
static bool write_while_held(scenario *run, model *pending) {
    model_write write;
    scenario_invent(run, &write);
    model after = run->world;
    bool refused = model_apply(&after, &write, run->now), waits = write.kind == WRITE_CLEAR;
    for (int i = 0; i < MODEL_NAMES; i++) {
        const model_frame *frame = &run->world.frames[i];
        bool held = pending->frames[i].links != frame->links;
        waits |= after.frames[i].links != frame->links ||
                 (held && after.frames[i].writes != frame->writes);
    }
    size_t removed;
    if (refused || waits) {
        ftree_status status = scenario_send(run, &write, &removed);
        expect(refused ? status != FTREE_OK : status == FTREE_PENDING, "step %d: it is %s",
               run->step, ftree_status_name(status));
        return !refused;
    }
    scenario_apply(run, &write);
    for (int i = 0; i < MODEL_NAMES; i++)
        if (pending->frames[i].links == after.frames[i].links)
            pending->frames[i] = after.frames[i];
    return false;
}

static void fill_batch(scenario *run) {
    for (int left = random_below(&run->seed, 6); left > 0;) {
        model_write write;
        ftree_time now = run->now;
        scenario_invent(run, &write);
        run->now = now;
        if (write.kind >= WRITE_PUBLISH)
            continue;
        scenario_apply(run, &write);
        left--;
    }
}

static void count_change(void *count, node_id id, unsigned change, ftree_time samples_from) {
    (void)id, (void)samples_from;
    *(int *)count += (change & CHANGE_LINK) != 0;
}

START_TEST(a_batch_is_unseen_while_held_and_lands_whole_or_not_at_all) {
    scenario *run = scenario_create(300 + _i, 0, _i % 2);
    int announced = 0, waited = 0, rounds = 200;
    run->tree->observer = count_change;
    run->tree->observer_context = &announced;
    for (int round = 0; round < rounds; round++) {
        for (int i = 0; i < 4; i++)
            take_step(run);
        model before = run->world;
        announced = 0;
        batch_open(run->tree);
        fill_batch(run);
        batch_hold(run->tree);
        ck_assert_int_eq(announced, 0);
        model pending = run->world;
        run->world = before;
        for (int i = 0; i < 4; i++) {
            waited += write_while_held(run, &pending);
            check_invariants(run->tree);
            scenario_compare(run, run->tree);
        }
        if (one_in(run, 3)) {
            batch_drop(run->tree);
        } else {
            batch_release(run->tree);
            run->world = pending;
        }
        check_invariants(run->tree);
        scenario_compare(run, run->tree);
    }
    ck_assert(waited > rounds / 4 && waited < 3 * rounds);
    scenario_destroy(run);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tree model");
    TCase *tests = tcase_create("model");
    tcase_add_loop_test(tests, every_write_and_read_agrees_with_the_model, 0, 4);
    tcase_add_test(tests, every_refusal_comes_up_and_agrees_with_the_model);
    tcase_add_loop_test(tests, the_first_and_last_instants_are_like_any_other, 0, 12);
    tcase_add_loop_test(tests, a_batch_is_unseen_while_held_and_lands_whole_or_not_at_all, 0, 2);
    suite_add_tcase(suite, tests);
    return suite;
}
