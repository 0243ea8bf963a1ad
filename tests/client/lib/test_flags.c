/* Flags, warnings and troubled streams, through a client and through a mirror. */
#include "tests/client/lib/fixture.h"

#define MILLISECOND (SECOND / 1000)
#define DAY (86400 * SECOND)

/* ---- The same reads through the client, if `tree` is NULL, or of a mirror's copy ---- */

static ftree_status transform(const ftree_tree *tree, const char *source, ftree_points *points,
                              const ftree_lookup_options *options) {
    return tree ? ftree_tree_transform(tree, "map", source, points, options, &error)
                : ftree_client_transform(client, "map", source, points, options, &error);
}

static ftree_status velocity(const ftree_tree *tree, const ftree_lookup_options *options,
                             ftree_velocity *found) {
    return tree ? ftree_tree_velocity(tree, "map", "tag", 0, options, found, &error)
                : ftree_client_velocity(client, "map", "tag", 0, options, found, &error);
}

static ftree_status trajectory(const ftree_tree *tree, ftree_lookup_options options,
                               ftree_flags *flags) {
    ftree_time times[] = {0, options.time.instant};
    ftree_pose poses[2];
    options.time = (ftree_when){0};
    return tree ? ftree_tree_trajectory_with_flags(tree, "map", "tag", times, 2, &options, poses,
                                                   flags, &error)
                : ftree_client_trajectory_with_flags(client, "map", "tag", times, 2, &options,
                                                     poses, flags, &error);
}

static void through_both(ftree_read_fn *check) {
    assert_ok(check(NULL, NULL, &error));
    open_mirror((ftree_mirror_options){0});
    assert_ok(ftree_mirror_read(mirror, check, NULL, &error));
}

static void mirror_only(const char *frame) {
    open_mirror((ftree_mirror_options){.frames = &frame, .frame_count = 1});
}

static ftree_status mirrored(const char *frame, ftree_lookup_options options, ftree_pose *pose) {
    sync_mirror();
    ftree_result result = {0};
    ftree_status status = ftree_mirror_lookup(mirror, NULL, frame, &options, &result, &error);
    *pose = result.transform.pose;
    return status;
}

static void publish_tag(double x, ftree_time stamp) {
    assert_ok(publish_x(client, "tag", "map", x, stamp, &error));
}

/* The tag moves at 1 m/s, and is seen at 100 Hz until 0.3 s. */
static void start_tag(void) {
    for (int i = 0; i <= 30; i++)
        publish_tag(i / 100.0, 10 * MILLISECOND * i);
}

static void set_joint(const char *name, double position, ftree_time stamp) {
    ftree_write_options options = {.has_stamp = true, .stamp = stamp};
    assert_ok(
        ftree_client_set_joints(client, &(ftree_position){name, position}, 1, &options, &error));
}

/* ---- Flags ---- */

static void expect_reads(const ftree_tree *tree, ftree_lookup_options options, ftree_status status,
                         bool gap) {
    double point[3] = {0};
    ftree_points points = {.count = 1, .in = point, .out = point};
    ftree_velocity speed;
    ftree_flags flags;
    assert_status(transform(tree, "tag", &points, &options), status);
    assert_status(velocity(tree, &options, &speed), status);
    assert_status(trajectory(tree, options, &flags), status);
    if (status != FTREE_OK)
        return;
    ck_assert(points.flags.gap == gap && speed.flags.gap == gap && flags.gap == gap);
    assert_near(point[0], (double)options.time.instant / 1e9, 1e-9);
    assert_near(speed.linear.x, 1, 1e-9);
}

static ftree_status check_gaps(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)context, (void)outcome;
    ftree_when seen = ftree_at(205 * MILLISECOND), lost = ftree_at(3 * SECOND);
    expect_reads(tree, (ftree_lookup_options){.time = seen, .strict = true}, FTREE_OK, false);
    expect_reads(tree, (ftree_lookup_options){.time = lost}, FTREE_OK, true);
    expect_reads(tree, (ftree_lookup_options){.time = lost, .strict = true}, FTREE_GAP, false);
    expect_reads(tree, (ftree_lookup_options){.time = lost, .max_gap = 1}, FTREE_GAP, false);
    ck_assert(error.oldest == 300 * MILLISECOND && error.newest == 5 * SECOND);
    return FTREE_OK;
}

START_TEST(points_velocities_and_trajectories_flag_a_gap) {
    start_tag();
    publish_tag(5, 5 * SECOND);
    through_both(check_gaps);
}
END_TEST

static ftree_status check_precision(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)context, (void)outcome;
    const float in[6] = {0.2F, 0, 0, 0.25F, 1, 2};
    const ftree_lookup_options strict = {.strict = true};
    float floats[6];
    ftree_points points = {.dtype = FTREE_F32, .count = 2, .in = in, .out = floats};
    assert_ok(transform(tree, "site", &points, NULL));
    ck_assert(points.flags.imprecise);
    assert_status(transform(tree, "site", &points, &strict), FTREE_LIMIT);

    double doubles[6];
    points.dtype = FTREE_F32_TO_F64;
    points.out = doubles;
    assert_ok(transform(tree, "site", &points, &strict));
    ck_assert(!points.flags.imprecise);
    assert_near(doubles[0], 5400000.2, 1e-6);
    assert_near(doubles[5], 2, 0);
    return FTREE_OK;
}

START_TEST(floats_far_away_are_flagged_or_come_back_as_doubles) {
    assert_ok(set_x(client, "site", "map", 5400000, &error));
    through_both(check_precision);
}
END_TEST

START_TEST(reparent_finds_its_pose_by_the_lookup_options) {
    assert_ok(publish_x(client, "camera", "map", 0, 0, &error));
    assert_ok(publish_x(client, "camera", "map", -4, 4 * SECOND, &error));
    assert_ok(publish_x(client, "box", "camera", 2, 0, &error));
    mirror_only("box");
    ftree_lookup_options lookup = {.time = ftree_at(SECOND), .hold = 1, .max_gap = 1};
    ftree_write_options options = {.lookup = &lookup};
    assert_status(ftree_client_reparent(client, "box", "map", &options, &error), FTREE_GAP);
    lookup = (ftree_lookup_options){.time = {FTREE_COMMON}, .strict = true};
    assert_ok(ftree_client_reparent(client, "box", "map", &options, &error));
    sync_mirror();
    ck_assert(world_x("box") == 2 && mirror_x("box") == 2);
}
END_TEST

/* ---- Warnings ---- */

static void count_warnings(void *context, const ftree_frame_info *info) {
    *(size_t *)context += info->warning_count;
    for (size_t i = 0; i < info->warning_count; i++) {
        ck_assert_str_eq(info->warnings[i].code, "beyond_limit");
        assert_says(info->warnings[i].evidence, "90 rad");
        assert_says(ftree_warning_advice(info->warnings[i].code), "degrees");
    }
}

static ftree_status check_warnings(void *context, const ftree_tree *tree, ftree_error *outcome) {
    (void)context;
    size_t count = 0;
    if (tree)
        ftree_tree_frames(tree, count_warnings, &count);
    else
        assert_ok(ftree_client_frames(client, count_warnings, &count, outcome));
    ck_assert_uint_eq(count, tree ? 0 : 1);
    return FTREE_OK;
}

START_TEST(the_daemon_warns_and_a_mirror_does_not) {
    ftree_frame arm = {"arm", "map", FTREE_JOINT, .transform = shift(0),
                       .joint = {"elbow", .has_upper = true, .upper = 2, .axis = {0, 0, 1}}};
    assert_ok(ftree_client_set(client, &arm, 1, NULL, &error));
    set_joint("elbow", 90, 0);
    set_joint("elbow", 90, 10 * SECOND); /* With such an interval it is not silent for 50 s. */
    through_both(check_warnings);
    ck_assert_ptr_null(ftree_warning_advice("not_a_code"));
}
END_TEST

/* ---- A partial mirror ---- */

START_TEST(a_geared_mimic_follows_a_leader_that_was_not_asked_for) {
    ftree_frame gears[] = {{"motor", "map", FTREE_JOINT, .transform = shift(0),
                            .joint = {"drive", FTREE_CONTINUOUS, .axis = {0, 0, 1}}},
                           {"fan", "map", FTREE_JOINT, .transform = shift(0),
                            .joint = {"geared", FTREE_CONTINUOUS, .axis = {0, 0, 1},
                                      .mimic = "drive", .multiplier = 4}}};
    assert_ok(ftree_client_set(client, gears, 2, NULL, &error));
    mirror_only("fan");
    set_joint("drive", 0, 0);
    set_joint("drive", 1, SECOND);
    ftree_pose pose;
    assert_ok(mirrored("fan", (ftree_lookup_options){.time = ftree_at(SECOND / 2)}, &pose));
    assert_near(ftree_quat_to_euler(pose.rotation, FTREE_RPY).third, 2, 1e-9);
}
END_TEST

START_TEST(the_history_comes_back_after_a_stray_stamp) {
    mirror_only("tag");
    start_tag();
    publish_tag(99, DAY);
    sync_mirror();
    assert_near(mirror_x("tag"), 99, 0);
    publish_tag(0.31, 310 * MILLISECOND);
    ftree_pose pose;
    assert_ok(mirrored("tag", (ftree_lookup_options){.time = ftree_at(105 * MILLISECOND)}, &pose));
    assert_near(pose.translation.x, 0.105, 1e-9);
    assert_near(mirror_x("tag"), 0.31, 0);
}
END_TEST

START_TEST(a_late_sample_does_not_make_a_link_fresh) {
    mirror_only("tag");
    publish_tag(5, 5 * SECOND);
    pause_for(0.3);
    publish_tag(0, 0);
    ftree_pose pose;
    assert_status(mirrored("tag", (ftree_lookup_options){.max_age = 0.2}, &pose), FTREE_STALE);
    double before = seconds_now();
    publish_tag(6, 6 * SECOND);
    sync_mirror();
    /* The bound is below the first sample's age, however slow the machine is. */
    ftree_lookup_options fresh = {.max_age = seconds_now() - before + 0.25};
    ftree_result result;
    assert_ok(ftree_mirror_lookup(mirror, NULL, "tag", &fresh, &result, &error));
}
END_TEST

START_TEST(a_new_frame_does_not_stand_in_for_a_removed_parent) {
    assert_ok(set_x(client, "tray", "map", 1, &error));
    assert_ok(publish_x(client, "cup", "tray", 0, 0, &error));
    assert_ok(publish_x(client, "cup", "map", 1, SECOND, &error));
    mirror_only("cup");
    ftree_lookup_options past = {.time = ftree_at(0)};
    ftree_pose pose;
    assert_ok(mirrored("cup", past, &pose));
    assert_ok(ftree_client_remove(client, "tray", false, NULL, &error));
    assert_ok(set_x(client, "tray", "map", 50, &error));
    assert_status(mirrored("cup", past, &pose), FTREE_UNKNOWN_FRAME);
    mirror_only("cup");
    assert_status(mirrored("cup", past, &pose), FTREE_UNKNOWN_FRAME);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {points_velocities_and_trajectories_flag_a_gap,
                            floats_far_away_are_flagged_or_come_back_as_doubles,
                            reparent_finds_its_pose_by_the_lookup_options,
                            the_daemon_warns_and_a_mirror_does_not,
                            a_geared_mimic_follows_a_leader_that_was_not_asked_for,
                            the_history_comes_back_after_a_stray_stamp,
                            a_late_sample_does_not_make_a_link_fresh,
                            a_new_frame_does_not_stand_in_for_a_removed_parent,
                            NULL};
    return daemon_suite("flags", tests);
}
