/* Looks up every pair of frames at every step of random writes. */
#include "core/tree/storage/yield.h"
#include "tests/core/tree/scenario.h"

enum {
    TIMES = 3,
    LOOKUPS = TIMES * MODEL_NAMES * MODEL_NAMES
};

typedef struct answers {
    bool known[LOOKUPS];
    ftree_result results[LOOKUPS];
} answers;

typedef struct observer {
    scenario *run;
    answers before, after_samples;
    bool adds_samples, saw_samples;
    int answered, declined;
} observer;

static bool look_up(const scenario *run, int which, bool in_write, ftree_result *result) {
    const char *target = frame_names[which % MODEL_NAMES];
    const char *source = frame_names[which / MODEL_NAMES % MODEL_NAMES];
    ftree_when_kind kind = (ftree_when_kind)(which / MODEL_NAMES / MODEL_NAMES);
    ftree_lookup_options options = {.time = {kind, kind == FTREE_INSTANT ? run->now - TICK : 0},
                                    .matrix = true};
    bool timed = kind != FTREE_LATEST;
    return (!in_write || (yield_can_read(run->tree, target, timed) &&
                          yield_can_read(run->tree, source, timed))) &&
           ftree_tree_lookup(run->tree, target, source, &options, result, NULL) == FTREE_OK;
}

/* The fast and the general path round differently, and a write may change which one is taken. */
static bool agrees(const answers *expected, int which, const ftree_result *result) {
    const ftree_result *other = &expected->results[which];
    bool same = expected->known[which] && other->has_stamp == result->has_stamp &&
                other->stamp == result->stamp;
    for (int i = 0; same && i < 12; i++) {
        double a = other->transform.matrix.m[i / 4][i % 4];
        same = fabs(a - result->transform.matrix.m[i / 4][i % 4]) <= 1e-12 * (1 + fabs(a));
    }
    return same;
}

/* A write of samples may be seen once all of them are in. The old state must not come back then. */
static void on_yield(void *context) {
    observer *self = context;
    self->run->tree->yield.steps = YIELD_STEPS - 1;
    for (int which = 0; which < LOOKUPS; which++) {
        ftree_result result;
        if (!look_up(self->run, which, true, &result)) {
            self->declined += self->before.known[which];
            continue;
        }
        self->answered++;
        if (!self->saw_samples && agrees(&self->before, which, &result))
            continue;
        expect(self->adds_samples, "step %d: a lookup saw part of an edit", self->run->step);
        self->saw_samples = self->after_samples.known[which] = true;
        self->after_samples.results[which] = result;
    }
}

START_TEST(a_lookup_in_the_middle_of_a_write_sees_none_of_it_or_all) {
    static observer self;
    scenario *run = scenario_create(40 + _i, 0, _i % 2);
    self = (observer){.run = run};
    run->tree->observer_context = &self;
    while (run->step < 400) {
        model_write write;
        scenario_invent(run, &write);
        for (int which = 0; which < LOOKUPS; which++) {
            self.before.known[which] = look_up(run, which, false, &self.before.results[which]);
            self.after_samples.known[which] = false;
        }
        self.saw_samples = false;
        self.adds_samples = write.kind == WRITE_PUBLISH || write.kind == WRITE_SET_JOINTS;
        run->tree->yield.steps = YIELD_STEPS - 1;
        run->tree->yield.callback = on_yield;
        scenario_apply(run, &write);
        run->tree->yield.callback = NULL;
        for (int which = 0; which < LOOKUPS; which++) {
            ftree_result result;
            expect(!self.after_samples.known[which] ||
                       (look_up(run, which, false, &result) &&
                        agrees(&self.after_samples, which, &result)),
                   "step %d: a lookup saw a state that never was", run->step);
        }
    }
    ck_assert_int_gt(self.answered, 10000);
    ck_assert_int_gt(self.declined, 1000);
    scenario_destroy(run);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("yield");
    TCase *tests = tcase_create("yield");
    tcase_add_loop_test(tests, a_lookup_in_the_middle_of_a_write_sees_none_of_it_or_all, 0, 6);
    suite_add_tcase(suite, tests);
    return suite;
}
