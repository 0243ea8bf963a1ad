/* After random writes of every kind, a mirror gives the daemon's answers, bit for bit. */
#include "tests/client/lib/fixture.h"
#include "tests/support/random.h"

/* Few names, so that writes collide: frames change kind and parent, go, and come back. */
static const char *const names[] = {"a", "b", "c", "d", "e", "f", "g", "h", "i"};
enum {
    NAMES = COUNT(names),
    PARTIAL = 3, /* a partial mirror has the last of them, which tend to lie deepest */
    ROUNDS = 500,
    QUESTIONS = 12
};

static uint64_t seed;
static ftree_time now;
static int answered[FTREE_STORAGE + 1];

static int below(int bound) {
    return random_below(&seed, bound);
}

static double any_number(void) {
    return random_between(&seed, -2, 2);
}

static ftree_vec3 any_vector(void) {
    double x = any_number(), y = any_number();
    return (ftree_vec3){x, y, any_number()};
}

/* On a grid, so that stamps repeat and instants fall on samples. */
static ftree_time any_instant(int step) {
    return now - below(12 * step) * (SECOND / 10 / step);
}

static ftree_transform any_transform(bool rigid) {
    ftree_trs trs = {any_vector(), .scale = {1, 1, 1}};
    trs.rotation = ftree_quat_from_rotation_vector(any_vector());
    if (rigid || below(8))
        return ftree_rigid((ftree_pose){trs.translation, trs.rotation});
    trs.scale = (ftree_vec3){2, 2, below(2) ? 2 : 1.0005};
    ftree_affine matrix = ftree_affine_from_trs(trs);
    matrix.m[0][1] += below(2) ? 0.5 : 1e-5;
    return below(3) ? ftree_scaled(trs) : ftree_matrix(matrix);
}

/* Mostly an earlier name, or there would be little but refused loops. */
static const char *any_parent(int child) {
    return names[child > 0 && below(8) ? below(child) : below(NAMES)];
}

/* ---- Writes ---- */

static ftree_frame any_frame(void) {
    int which = below(NAMES);
    ftree_frame frame = {names[which], .kind = below(12) ? below(3) : FTREE_ROOT};
    if (frame.kind == FTREE_ROOT)
        return frame;
    frame.parent = any_parent(which);
    frame.transform = any_transform(frame.kind == FTREE_JOINT);
    frame.rest = frame.kind == FTREE_DYNAMIC ? below(3) : 0;
    frame.exact = frame.kind == FTREE_STATIC && below(2);
    frame.joint = (ftree_joint){.type = below(3), .multiplier = -2, .offset = 0.25};
    frame.joint.axis = any_vector();
    frame.joint.mimic = below(2) ? any_parent(which) : NULL;
    frame.joint.name = frame.kind == FTREE_JOINT ? frame.name : NULL;
    return frame;
}

static void set_some(void) {
    ftree_frame frames[3];
    size_t count = 1 + (size_t)below(3);
    for (size_t i = 0; i < count; i++)
        frames[i] = any_frame();
    ftree_set_options options = {.replace = below(12) ? NULL : names[below(NAMES)]};
    options.keep_samples = below(2);
    ftree_client_set(client, frames, count, &options, NULL);
}

static void publish_some(int which) {
    ftree_sample samples[4];
    size_t count = 1 + (size_t)below(4);
    for (size_t i = 0; i < count; i++) {
        samples[i] =
            (ftree_sample){names[which], below(5) ? NULL : any_parent(which), .has_stamp = true};
        samples[i].transform = any_transform(below(4));
        samples[i].stamp = i == 0 && below(4) ? now : any_instant(1);
    }
    ftree_client_publish(client, samples, count, NULL, NULL);
}

/* Frames that expire outlast the test, since the two sides are not asked at the same moment. */
static void edit_something(int which) {
    int kind = below(10);
    ftree_transform transform = any_transform(true);
    const char *parent = any_parent(which);
    if (kind < 2) {
        ftree_update update = {names[which], below(2) ? parent : NULL,
                               .translation = &transform.pose.translation};
        ftree_client_update(client, &update, 1, NULL, NULL);
    } else if (kind < 4) {
        ftree_client_attach(client, names[which], parent, &transform, NULL, NULL);
    } else if (kind < 6) {
        ftree_client_undo(client, 0, NULL, NULL);
    } else if (kind < 7) {
        ftree_client_lock(client, &names[which], 1, NULL, NULL);
    } else if (kind < 9) {
        for (int i = 0; i < NAMES; i++)
            ftree_client_unlock(client, &names[i], 1, NULL, NULL);
    } else {
        ftree_client_remove(client, names[which], false, NULL, NULL);
        ftree_client_publish(client, &(ftree_sample){names[which], parent, transform, true, now}, 1,
                             &(ftree_write_options){.ttl = 3600}, NULL);
    }
}

static void write_something(void) {
    int which = below(NAMES), kind = below(100);
    ftree_write_options options = {true, below(3) ? now : any_instant(1), .reserved = {0}};
    options.stamp += below(60) ? 0 : 1000 * SECOND;
    if (below(12) == 0) {
        edit_something(which);
    } else if (kind < 10) {
        set_some();
    } else if (kind < 50) {
        publish_some(which);
    } else if (kind < 84) {
        ftree_client_set_joints(client, &(ftree_position){names[which], 2 * any_number()}, 1,
                                &options, NULL);
    } else if (kind < 97) {
        options.has_stamp = below(4);
        options.stamp = options.has_stamp * any_instant(1);
        ftree_client_reparent(client, names[which], any_parent(which), &options, NULL);
    } else if (kind < 99) {
        ftree_client_remove(client, names[which], below(4) == 0, NULL, NULL);
    } else if (below(8)) {
        ftree_client_clear_history(client, &names[which], 1, NULL);
    } else {
        ftree_client_clear_all_history(client, NULL);
    }
}

/* ---- Reads ---- */

static ftree_when any_time(void) {
    return below(2) ? ftree_at(any_instant(3) + SECOND / 10) : (ftree_when){below(2), 0};
}

static void compare_results(const ftree_result *ours, const ftree_result *theirs) {
    ftree_affine a = ftree_transform_to_affine(&ours->transform);
    ftree_affine b = ftree_transform_to_affine(&theirs->transform);
    for (int i = 0; i < 12; i++)
        assert_near(a.m[i / 4][i % 4], b.m[i / 4][i % 4], 0);
    if (ours->transform.form != theirs->transform.form || ours->has_stamp != theirs->has_stamp ||
        ours->stamp != theirs->stamp || ours->at_rest != theirs->at_rest ||
        ours->restored != theirs->restored || ours->gap != theirs->gap ||
        strcmp(ours->root, theirs->root) != 0)
        ck_abort_msg("the results differ in their form, stamp, flags or root");
}

/* The words of these two hold an age, or a suggestion from among the frames at hand. */
static bool errors_agree(const ftree_error *ours, const ftree_error *theirs) {
    return ours->status == theirs->status && strcmp(ours->name, theirs->name) == 0 &&
           (ours->status == FTREE_STALE || ours->status == FTREE_UNKNOWN_FRAME ||
            strcmp(ours->message, theirs->message) == 0);
}

typedef struct question {
    const char *target, *source;
    const ftree_lookup_options *options;
    ftree_result *result;
} question;

static ftree_status ask_tree(void *context, const ftree_tree *tree, ftree_error *outcome) {
    const question *asked = context;
    return ftree_tree_lookup(tree, asked->target, asked->source, asked->options, asked->result,
                             outcome);
}

/* A query multiplies in another order, and refuses a pose that is not rigid. */
static void ask_query(const question *asked, ftree_status expected) {
    ftree_query *query;
    ftree_pose pose;
    ftree_query_info info;
    assert_ok(ftree_mirror_prepare_query(mirror, asked->target, &asked->source, 1, &query, &error));
    bool rigid = expected == FTREE_OK && asked->result->transform.form == FTREE_FORM_POSE;
    assert_status(ftree_query_read(query, asked->options, &pose, &info, &error),
                  expected == FTREE_SHEARED || (expected == FTREE_OK && !rigid) ? FTREE_NOT_RIGID
                                                                                : expected);
    ftree_query_destroy(query);
    if (!rigid)
        return;
    ftree_vec3 point = {1, 2, 3};
    assert_near(ftree_vec3_distance(ftree_pose_apply(pose, point),
                                    ftree_pose_apply(asked->result->transform.pose, point)),
                0, 1e-12);
    ck_assert(info.has_stamp == asked->result->has_stamp &&
              (!info.has_stamp || info.stamp == asked->result->stamp));
}

static void ask_both(const char *const *known, int count) {
    const char *source = known[below(count)], *target = below(4) ? known[below(count)] : NULL;
    ftree_lookup_options options = {.time = any_time()};
    options.strict = below(8) == 0;
    options.interpolation = below(3);
    options.matrix = below(2);
    options.hold = below(2) * 0.5;
    options.max_age = below(6) ? 0 : 3600;
    if (below(6) == 0) {
        options.fixed = known[below(count)];
        options.source_time = any_time();
    }
    ftree_result ours, theirs;
    ftree_error our_error = {0}, their_error = {0};
    ftree_status status =
        ftree_client_lookup(client, target, source, &options, &theirs, &their_error);
    if (below(4))
        ftree_mirror_lookup(mirror, target, source, &options, &ours, &our_error);
    else
        ftree_mirror_read(mirror, ask_tree, &(question){target, source, &options, &ours},
                          &our_error);
    if (status > FTREE_STORAGE || !errors_agree(&our_error, &their_error))
        ck_abort_msg("at %lld the mirror says \"%s\", and the daemon \"%s\"", (long long)now,
                     our_error.message, their_error.message);
    if (status == FTREE_OK)
        compare_results(&ours, &theirs);
    if (!options.matrix)
        ask_query(&(question){target, source, &options, &theirs}, status);
    answered[status]++;
}

typedef struct listing {
    char lines[NAMES][64];
} listing;

static void list_frame(void *context, const ftree_frame_info *info) {
    const ftree_frame *frame = &info->frame;
    listing *all = context;
    snprintf(all->lines[frame->name[0] - 'a'], sizeof *all->lines,
             "%s under %s, locked %d, expires %d, %zu samples", ftree_kind_name(frame->kind),
             frame->parent ? frame->parent : "none", frame->locked, frame->expires, info->samples);
}

static ftree_status list_tree(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)outcome;
    ftree_tree_frames(tree, list_frame, context);
    return FTREE_OK;
}

static void list_both(int first) {
    listing ours = {0}, theirs = {0};
    assert_ok(ftree_mirror_read(mirror, list_tree, &ours, &error));
    assert_ok(ftree_client_frames(client, list_frame, &theirs, &error));
    for (int i = first; i < NAMES; i++)
        ck_assert_str_eq(ours.lines[i], theirs.lines[i]);
}

static void play(uint64_t first_seed, bool partial, bool durable) {
    const char *const flags[] = {"--history", "1", NULL};
    const char *db = durable ? scratch("db") : NULL;
    int count = partial ? PARTIAL : NAMES;
    const char *const *known = names + NAMES - count;
    ftree_mirror_options options = {.frames = partial ? known : NULL, .frame_count = PARTIAL};
    seed = first_seed;
    restart(db, flags);
    for (int round = 0; round < (durable ? ROUNDS / 4 : ROUNDS); round++) {
        if (round % 100 == 0)
            open_mirror(options);
        if (durable && round % 30 == 29)
            restart(db, flags);
        now += below(2) * SECOND / 10;
        /* Pipelined writes reach the mirror merged. Many are refused, which is a case too. */
        ftree_client_begin_pipeline(client);
        for (int writes = 1 + below(below(4) ? 6 : 60); writes > 0; writes--)
            write_something();
        ck_assert_int_le(ftree_client_end_pipeline(client, &error), FTREE_REFUSED);
        /* Shared memory has every write that was answered, with no call to wait for it. */
        if (over_tcp || (durable && round % 30 == 29))
            sync_mirror();
        for (int i = 0; i < QUESTIONS; i++)
            ask_both(known, count);
        list_both(NAMES - count);
    }
    ck_assert(ftree_mirror_get_state(mirror, NULL).shared_memory == !over_tcp);
    const ftree_status due[] = {FTREE_OK,      FTREE_UNKNOWN_FRAME, FTREE_DISCONNECTED,
                                FTREE_NO_DATA, FTREE_TOO_OLD,       FTREE_TOO_NEW,
                                FTREE_STALE};
    for (size_t i = 0; i < COUNT(due); i++)
        ck_assert_msg(answered[due[i]] > 0, "no answer was %s", ftree_status_name(due[i]));
    ck_assert_int_gt(answered[FTREE_OK], answered[FTREE_UNKNOWN_FRAME]);
}

/* FRAMETREE_SEED tries other games. */
static uint64_t seed_plus(uint64_t offset) {
    const char *text = getenv("FRAMETREE_SEED");
    return (text ? strtoull(text, NULL, 10) * 4 : 0) + offset;
}

START_TEST(a_whole_mirror_agrees_with_the_daemon) {
    play(seed_plus(0), false, false);
}
END_TEST

START_TEST(a_partial_mirror_agrees_among_its_frames) {
    play(seed_plus(1), true, false);
}
END_TEST

START_TEST(a_whole_mirror_agrees_across_commits_and_restarts) {
    play(seed_plus(2), false, true);
}
END_TEST

START_TEST(a_partial_mirror_agrees_across_commits_and_restarts) {
    play(seed_plus(3), true, true);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_whole_mirror_agrees_with_the_daemon,
                            a_partial_mirror_agrees_among_its_frames,
                            a_whole_mirror_agrees_across_commits_and_restarts,
                            a_partial_mirror_agrees_across_commits_and_restarts, NULL};
    return mirror_suite("random writes", tests);
}
