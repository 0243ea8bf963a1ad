#include "tests/core/tree/scenario.h"

#include <string.h>

/* Each `reparent` builds on the rounding of those before it. */
#define TOLERANCE 1e-11
/* A result leaves out scale and shear of up to 1e-9, as a nanosecond away from a rigid sample. */
#define SCALED_TOLERANCE 3e-9

#define agree(run, condition)                                                                      \
    expect(condition, "step %d: the tree and the model differ: %s", (run)->step, #condition)

typedef struct question {
    scenario *run;
    const ftree_tree *tree;
    int target;
    ftree_lookup_options options;
    int answers[MODEL_NAMES]; /* how many each frame has had */
} question;

static const char *name_or_null(int id) {
    return id == NOBODY ? NULL : frame_names[id];
}

static model_answer ask_model(const question *ask, int source) {
    return model_lookup(&ask->run->world, ask->target, source, &ask->options, ask->run->now);
}

static void expect_outcome(scenario *run, unsigned faults, ftree_status status) {
    expect(status <= FTREE_GAP && (faults ? faults : FAULT(FTREE_OK)) & FAULT(status),
           "step %d: a read is %s, but the model has the faults %#x", run->step,
           ftree_status_name(status), faults);
    run->reads[status]++;
}

/* A large element, or a large one in the inverse, magnifies the rounding. */
static double tolerance_for(const scenario *run, exact_matrix expected) {
    exact_matrix zero = {0};
    double size = exact_distance(expected, zero);
    return (run->rigid ? TOLERANCE : SCALED_TOLERANCE) * fmax(1, size * size / 100);
}

static void expect_matrix(const scenario *run, ftree_transform actual, exact_matrix expected) {
    double distance = exact_distance(exact_of(&actual), expected);
    expect(distance <= tolerance_for(run, expected), "step %d: a pose is off by %g", run->step,
           distance);
}

/* ---- Lookups ---- */

static void judge_answer(const question *ask, int source, const ftree_result *result,
                         const ftree_error *error) {
    scenario *run = ask->run;
    model_answer expected = ask_model(ask, source);
    if (!expected.faults && !ask->options.matrix && exact_is_sheared(expected.matrix))
        expected.faults = FAULT(FTREE_SHEARED);
    ftree_status status = result ? FTREE_OK : error->status;
    expect_outcome(run, expected.faults, status);
    if ((status >= FTREE_NO_DATA && status <= FTREE_STALE) || status == FTREE_GAP)
        agree(run, error->name[0] && expected.culprits >> number_of(error->name) & 1);
    if (!result)
        return;
    expect_matrix(run, result->transform, expected.matrix);
    agree(run, result->transform.form == (ask->options.matrix               ? FTREE_FORM_MATRIX
                                          : exact_is_rigid(expected.matrix) ? FTREE_FORM_POSE
                                                                            : FTREE_FORM_TRS));
    agree(run, result->has_stamp == expected.has_stamp);
    agree(run, !expected.has_stamp || result->stamp == expected.stamp);
    agree(run, result->at_rest == expected.at_rest && !result->restored);
    agree(run, result->gap == expected.gap);
    run->gaps += result->gap;
    agree(run, !strcmp(result->root, ask->target == NOBODY ? frame_names[expected.ancestor] : ""));
}

static ftree_status compare_lookup(const question *ask, int source) {
    ftree_result result;
    ftree_error error;
    ftree_status status = ftree_tree_lookup(ask->tree, name_or_null(ask->target),
                                            frame_names[source], &ask->options, &result, &error);
    agree(ask->run, status == error.status);
    judge_answer(ask, source, status == FTREE_OK ? &result : NULL, &error);
    return status;
}

static void on_answer(void *context, const char *source, const ftree_result *result,
                      const ftree_error *error) {
    question *ask = context;
    int id = number_of(source);
    ask->answers[id]++;
    judge_answer(ask, id, result, error);
    expect(compare_lookup(ask, id) == (result ? FTREE_OK : error->status),
           "step %d: lookup_many and lookup differ on '%s'", ask->run->step, source);
}

static int root_of(const model *world, int id) {
    while (world->frames[id].parent != NOBODY)
        id = world->frames[id].parent;
    return id;
}

static void compare_many(question ask) {
    scenario *run = ask.run;
    const model *world = &run->world;
    const char *sources[MODEL_NAMES];
    int due[MODEL_NAMES] = {0}, count = random_below(&run->seed, MODEL_NAMES + 1);
    bool all = one_in(run, 3);
    for (int i = 0; i < count && !all; i++) {
        sources[i] = frame_names[scenario_frame(run)];
        due[number_of(sources[i])]++;
    }
    int fixed = number_of(ask.options.fixed);
    bool refused = all && ((ask.target != NOBODY && !world->frames[ask.target].exists) ||
                           (fixed != NOBODY && !world->frames[fixed].exists));
    for (int i = 0; i < MODEL_NAMES && all && !refused; i++)
        due[i] = world->frames[i].exists &&
                 (ask.target == NOBODY || root_of(world, i) == root_of(world, ask.target));
    expect_status(refused ? FTREE_UNKNOWN_FRAME : FTREE_OK,
                  ftree_tree_lookup_many(ask.tree, name_or_null(ask.target), all ? NULL : sources,
                                         (size_t)count, &ask.options, on_answer, &ask, &error));
    agree(run, memcmp(ask.answers, due, sizeof due) == 0);
}

static void compare_transform(const question *ask, int source) {
    scenario *run = ask->run;
    ftree_vec3 in = random_direction(&run->seed);
    double xyz[3] = {in.x, in.y, in.z}, out[3];
    ftree_points points = {.count = 1, .in = xyz, .out = out};
    points.kind = (ftree_vector_kind)random_below(&run->seed, 3);
    model_answer expected = ask_model(ask, source);
    expect_outcome(run, expected.faults,
                   ftree_tree_transform(ask->tree, name_or_null(ask->target), frame_names[source],
                                        &points, &ask->options, NULL));
    if (expected.faults)
        return;
    agree(run, points.flags.gap == expected.gap && points.flags.at_rest == expected.at_rest);
    agree(run, points.has_stamp == expected.has_stamp);
    agree(run, !expected.has_stamp || points.stamp == expected.stamp);
    bool normal = points.kind == FTREE_NORMALS;
    exact_matrix by = normal ? exact_inverse(expected.matrix) : expected.matrix;
    real due[3];
    for (int r = 0; r < 3; r++) {
        due[r] = points.kind == FTREE_POINTS ? by.m[r][3] : 0;
        for (int c = 0; c < 3; c++)
            due[r] += (normal ? by.m[c][r] : by.m[r][c]) * xyz[c];
    }
    real length = normal ? sqrtl(due[0] * due[0] + due[1] * due[1] + due[2] * due[2]) : 1;
    for (int r = 0; r < 3; r++)
        assert_near(out[r], (double)(due[r] / length), 4 * tolerance_for(run, by));
}

static ftree_time invent_instant(scenario *run) {
    ftree_time ticks = 2 - random_below(&run->seed, one_in(run, 3) ? 30 : 10);
    ftree_time offset = one_in(run, 2) ? random_below(&run->seed, TICK) : 0;
    return scenario_from_now(run, ticks * TICK + offset - one_in(run, 8));
}

/* The instants that can be answered, in no order or rising, and at times one that cannot. */
static void compare_trajectory(question ask, int source) {
    enum {
        TRIES = 20
    };
    scenario *run = ask.run;
    ask.options = (ftree_lookup_options){.interpolation = ask.options.interpolation,
                                         .hold = ask.options.hold,
                                         .max_age = ask.options.max_age,
                                         .max_gap = ask.options.max_gap,
                                         .strict = ask.options.strict};
    ftree_lookup_options options = ask.options;
    ftree_time times[TRIES], stride = one_in(run, 2) ? 1 + random_below(&run->seed, TICK) : 0;
    exact_matrix due[TRIES];
    unsigned faults = 0;
    bool gap = false;
    size_t count = 0;
    const char *target = name_or_null(ask.target);
    for (int i = 0; i < TRIES; i++) {
        times[count] = stride ? scenario_from_now(run, (i - TRIES) * stride) : invent_instant(run);
        ask.options.time = ftree_at(times[count]);
        model_answer expected = ask_model(&ask, source);
        if (!expected.faults && !exact_is_rigid(expected.matrix))
            expected.faults = FAULT(FTREE_NOT_RIGID);
        if (expected.faults && !one_in(run, 50) && (count > 0 || i < TRIES - 1))
            continue;
        faults |= expected.faults;
        gap |= expected.gap;
        due[count++] = expected.matrix;
        if (ask.target == NOBODY && !faults) /* every pose is in the first one's root */
            ask.target = expected.ancestor;
    }
    ftree_pose poses[TRIES];
    ftree_flags flags;
    expect_outcome(run, faults,
                   ftree_tree_trajectory_with_flags(ask.tree, target, frame_names[source], times,
                                                    count, &options, poses, &flags, NULL));
    agree(run, faults || flags.gap == gap);
    for (size_t i = 0; i < count && !faults; i++)
        expect_matrix(run, ftree_rigid(poses[i]), due[i]);
}

static ftree_when invent_when(scenario *run) {
    if (one_in(run, 2))
        return ftree_at(invent_instant(run));
    return (ftree_when){one_in(run, 2) ? FTREE_COMMON : FTREE_LATEST, 0};
}

static ftree_lookup_options invent_options(scenario *run) {
    ftree_lookup_options options = {.time = invent_when(run)};
    options.interpolation = (ftree_interpolation)(random_below(&run->seed, 4) % 3);
    options.matrix = one_in(run, 3);
    options.hold = one_in(run, 3) ? 0.5 : 0;
    options.max_age = one_in(run, 6) ? 0.25 : 0;
    options.max_gap = one_in(run, 8) ? 0.25 : 0;
    options.strict = one_in(run, 6);
    if (one_in(run, 6)) {
        options.fixed = frame_names[scenario_frame(run)];
        options.source_time = invent_when(run);
    }
    return options;
}

/* ---- Prepared queries ---- */

static void prepare_query(scenario *run) {
    const char *names[QUERY_SOURCES];
    run->query_target = one_in(run, 6) ? NOBODY : scenario_frame(run);
    for (int i = 0; i < QUERY_SOURCES; i++)
        names[i] = frame_names[run->query_sources[i] = scenario_frame(run)];
    ftree_query_destroy(run->query);
    expect_ok(ftree_tree_prepare_query(run->tree, name_or_null(run->query_target), names,
                                       QUERY_SOURCES, &run->query, &error));
}

static void compare_query(question ask) {
    scenario *run = ask.run;
    if (!run->query || one_in(run, 30))
        prepare_query(run);
    ask.target = run->query_target;
    model_answer due[QUERY_SOURCES], all = {.stamp = INT64_MAX};
    for (int i = 0; i < QUERY_SOURCES && !all.faults; i++) {
        due[i] = ask_model(&ask, run->query_sources[i]);
        all.faults =
            due[i].faults || exact_is_rigid(due[i].matrix) ? due[i].faults : FAULT(FTREE_NOT_RIGID);
        all.stamp = due[i].has_stamp && due[i].stamp < all.stamp ? due[i].stamp : all.stamp;
        all.has_stamp |= due[i].has_stamp;
        all.at_rest |= due[i].at_rest;
        all.gap |= due[i].gap;
    }
    ftree_pose poses[QUERY_SOURCES];
    ftree_query_info info;
    expect_outcome(run, all.faults, ftree_query_read(run->query, &ask.options, poses, &info, NULL));
    if (all.faults)
        return;
    for (int i = 0; i < QUERY_SOURCES; i++)
        expect_matrix(run, ftree_rigid(poses[i]), due[i].matrix);
    agree(run, info.has_stamp == all.has_stamp && (!all.has_stamp || info.stamp == all.stamp));
    agree(run, info.flags.at_rest == all.at_rest && info.flags.gap == all.gap);
}

/* ---- The listing ---- */

static void on_frame(void *context, const ftree_frame_info *info) {
    question *ask = context;
    scenario *run = ask->run;
    int id = number_of(info->frame.name);
    const model_frame *frame = &run->world.frames[id];
    ask->answers[id]++;
    agree(run, info->frame.kind == frame->definition.kind);
    agree(run, number_of(info->frame.parent) == frame->parent);
    agree(run, info->frame.kind != FTREE_DYNAMIC || info->frame.rest == model_rest(frame));

    const exact_sample *newest = NULL;
    size_t samples = 0;
    for (int i = 0; i < frame->event_count; i++) {
        if (frame->events[i].is_pin)
            continue;
        newest = &frame->events[i].sample;
        agree(run, samples++ > 0 || info->oldest == newest->stamp);
    }
    agree(run, info->samples == samples && (!newest || info->newest == newest->stamp));
    if (info->frame.kind == FTREE_JOINT) {
        real position = newest ? newest->translation[0] : model_rest_position(&run->world, id);
        assert_near(info->position, (double)position, TOLERANCE);
    }
}

void scenario_compare(scenario *run, const ftree_tree *tree) {
    question listing = {.run = run};
    ftree_tree_frames(tree, on_frame, &listing);
    for (int i = 0; i < MODEL_NAMES; i++)
        agree(run, listing.answers[i] == run->world.frames[i].exists);

    question ask = {.run = run, .tree = tree};
    ask.target = one_in(run, 6) ? NOBODY : scenario_frame(run);
    ask.options = invent_options(run);
    int source = scenario_frame(run);
    compare_lookup(&ask, source);
    compare_transform(&ask, source);
    compare_trajectory(ask, source);
    compare_many(ask);
    if (tree == run->tree)
        compare_query(ask);
}
