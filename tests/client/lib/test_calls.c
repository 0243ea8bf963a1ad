/* Each typed call, against the real daemon. */
#include "tests/client/lib/fixture.h"

/* "arm" turns about z on "base", which is 1 m along x, and carries "tool" 2 m out. */
static void set_arm(void) {
    ftree_frame frames[] = {{"base", "world", .transform = shift(1)},
                            {"arm", "base", FTREE_JOINT, .transform = shift(0),
                             .joint = {"elbow", .axis = {0, 0, 1}, .has_upper = true, .upper = 3}},
                            {"tool", "arm", .transform = shift(2)}};
    assert_ok(ftree_client_set(client, frames, COUNT(frames), NULL, &error));
}

static void drive(double position, ftree_time stamp) {
    assert_ok(ftree_client_set_joints(client, &(ftree_position){"elbow", position}, 1,
                                      &(ftree_write_options){true, stamp, .reserved = {0}},
                                      &error));
}

/* "cart" runs along x at 2 m/s from 0 s to 1 s. */
static void run_cart(void) {
    assert_ok(publish_x(client, "cart", "world", 0, 0, &error));
    assert_ok(publish_x(client, "cart", NULL, 2, SECOND, &error));
}

static ftree_status look(const char *source, ftree_lookup_options options, ftree_result *result) {
    return ftree_client_lookup(client, "world", source, &options, result, &error);
}

START_TEST(a_lookup_gives_the_rest_pose_and_then_the_driven_one) {
    set_arm();
    ftree_result result;
    assert_ok(ftree_client_lookup(client, NULL, "/tool", NULL, &result, NULL));
    ck_assert(result.at_rest && !result.has_stamp);
    ck_assert_str_eq(result.root, "world");
    assert_near(result.transform.pose.translation.x, 3, 0);

    drive(M_PI / 2, 7);
    assert_ok(look("tool", (ftree_lookup_options){0}, &result));
    ck_assert(!result.at_rest && result.has_stamp && result.stamp == 7 && !result.root[0]);
    ck_assert_int_eq(result.transform.form, FTREE_FORM_POSE);
    assert_near(result.transform.pose.translation.y, 2, 1e-15);
    assert_near(result.transform.pose.rotation.z, M_SQRT1_2, 1e-15);

    ftree_mat4 world_from_tool;
    assert_ok(ftree_client_world(client, "tool", NULL, &world_from_tool, NULL));
    assert_near(world_from_tool.m[0][1], -1, 1e-15);
    assert_near(world_from_tool.m[1][3], 2, 1e-15);
    assert_near(world_from_tool.m[3][3], 1, 0);
}
END_TEST

START_TEST(each_lookup_option_reaches_the_daemon) {
    run_cart();
    const struct {
        ftree_lookup_options options;
        double x;
    } cases[] = {{{.time = ftree_at(0)}, 0},
                 {{.time = ftree_at(SECOND / 4)}, 0.5},
                 {{.time = ftree_at(SECOND / 4), .interpolation = FTREE_PREVIOUS}, 0},
                 {{.time = ftree_at(SECOND / 4), .interpolation = FTREE_CUBIC}, 0.5},
                 {{.time = ftree_at(2 * SECOND), .hold = 1}, 2},
                 {{.time.kind = FTREE_COMMON, .max_age = 3600}, 2},
                 {{.fixed = "world", .source_time = ftree_at(SECOND / 2)}, 1}};
    ftree_result result;
    for (size_t i = 0; i < COUNT(cases); i++) {
        assert_ok(look("cart", cases[i].options, &result));
        assert_near(result.transform.pose.translation.x, cases[i].x, 1e-12);
    }
    assert_status(look("cart", (ftree_lookup_options){.max_age = 1e-9}, &result), FTREE_STALE);
}
END_TEST

START_TEST(scale_and_shear_come_in_their_own_forms) {
    ftree_affine shear = ftree_affine_identity();
    shear.m[0][1] = 0.5;
    ftree_frame frames[] = {
        {"big", "world",
         .transform = ftree_scaled((ftree_trs){{0, 0, 0}, {0, 0, 0, 1}, {2, 3, 4}})},
        {"bent", "world", .transform = ftree_matrix(shear)}};
    assert_ok(ftree_client_set(client, frames, 2, NULL, NULL));
    ftree_result result;
    assert_ok(look("big", (ftree_lookup_options){0}, &result));
    ck_assert(result.transform.form == FTREE_FORM_TRS && result.transform.trs.scale.z == 4);
    assert_status(look("bent", (ftree_lookup_options){0}, &result), FTREE_SHEARED);
    assert_ok(look("bent", (ftree_lookup_options){.matrix = true}, &result));
    ck_assert(result.transform.form == FTREE_FORM_MATRIX && result.transform.matrix.m[0][1] == 0.5);
}
END_TEST

START_TEST(a_refusal_carries_its_details) {
    run_cart();
    ftree_result result;
    assert_status(look("cart", (ftree_lookup_options){.time = ftree_at(-5)}, &result),
                  FTREE_TOO_OLD);
    ck_assert(error.status == FTREE_TOO_OLD && error.time == -5 && error.oldest == 0 &&
              error.newest == SECOND);
    ck_assert_str_eq(error.name, "cart");

    assert_status(look("carts", (ftree_lookup_options){.timeout = 0.01}, &result), FTREE_TIMEOUT);
    assert_status(error.cause, FTREE_UNKNOWN_FRAME);
    assert_says(error.message, "'carts'");

    assert_status(ftree_client_set_joints(client, &(ftree_position){"knee", 1}, 1, NULL, &error),
                  FTREE_UNKNOWN_JOINT);
    ck_assert_str_eq(error.name, "knee");
    assert_status(ftree_client_lookup(client, NULL, "none", NULL, &result, NULL),
                  FTREE_UNKNOWN_FRAME);
    assert_ok(look("cart", (ftree_lookup_options){0}, &result));
    assert_ok(error.status);
}
END_TEST

START_TEST(bad_arguments_are_refused_and_the_connection_stays) {
    int fd = ftree_client_fd(client);
    const ftree_frame frames[] = {{.name = "no rotation", .parent = "world"},
                                  {NULL, "world", .transform = shift(0)},
                                  {"orphan", NULL, .transform = shift(0)},
                                  {"\xff", "world", .transform = shift(0)},
                                  {"nan", "world", .transform = shift(NAN)},
                                  {"kind", "world", 9, .transform = shift(0)},
                                  {"form", "world", .transform.form = 9},
                                  {"root", "world", .kind = FTREE_ROOT},
                                  {"no_kind", "world", .transform = shift(0), .joint.name = "j"},
                                  {"joint", "world", FTREE_JOINT, .transform = shift(0)},
                                  {"type", "world", FTREE_JOINT, .transform = shift(0),
                                   .joint = {"j", 9, .axis = {1, 0, 0}}}};
    for (size_t i = 0; i < COUNT(frames); i++)
        assert_status(ftree_client_set(client, &frames[i], 1, NULL, &error), FTREE_INVALID);
    ck_assert_uint_eq(daemon_info().frames, 0);

    run_cart();
    const ftree_lookup_options options[] = {{.time.kind = 9},      {.time.instant = SECOND},
                                            {.interpolation = 9},  {.hold = -1},
                                            {.max_age = NAN},      {.timeout = -1},
                                            {.timeout = INFINITY}, {.source_time = ftree_at(0)}};
    ftree_result result;
    for (size_t i = 0; i < COUNT(options); i++)
        assert_status(look("cart", options[i], &result), FTREE_INVALID);
    assert_status(look(NULL, (ftree_lookup_options){0}, &result), FTREE_INVALID);
    assert_status(ftree_client_remove(client, NULL, false, NULL, NULL), FTREE_INVALID);
    assert_status(ftree_client_set_joints(client, &(ftree_position){NULL, 1}, 1, NULL, NULL),
                  FTREE_INVALID);
    assert_status(ftree_client_publish(client, NULL, 100001, NULL, NULL), FTREE_LIMIT);
    assert_status(ftree_client_transform(client, NULL, "cart", &(ftree_points){.count = SIZE_MAX},
                                         NULL, NULL),
                  FTREE_LIMIT);
    ck_assert_int_eq(ftree_client_fd(client), fd);
}
END_TEST

START_TEST(a_stamp_without_its_flag_is_refused_by_client_and_tree) {
    ftree_sample sample = {"cart", "world", .transform = shift(9), .stamp = 3 * SECOND};
    ftree_write_options flagged = {.has_stamp = true}, unflagged = {.stamp = SECOND};
    run_cart();
    assert_status(ftree_client_publish(client, &sample, 1, &flagged, &error), FTREE_INVALID);
    ck_assert_ptr_nonnull(strstr(error.message, "has_stamp"));
    assert_status(ftree_client_reparent(client, "cart", "world", &unflagged, NULL), FTREE_INVALID);
    assert_near(world_x("cart"), 2, 0);

    ftree_tree *tree;
    assert_ok(ftree_tree_create(NULL, &tree, &error));
    assert_status(ftree_tree_publish(tree, &sample, 1, &flagged, NULL), FTREE_INVALID);
    sample.has_stamp = true;
    assert_ok(ftree_tree_publish(tree, &sample, 1, NULL, &error));
    assert_status(ftree_tree_reparent(tree, "cart", "world", &unflagged, NULL), FTREE_INVALID);
    ftree_tree_destroy(tree);
}
END_TEST

START_TEST(empty_lists_are_no_error) {
    run_cart();
    assert_ok(ftree_client_set(client, NULL, 0, NULL, &error));
    assert_ok(ftree_client_publish(client, NULL, 0, NULL, &error));
    assert_ok(ftree_client_set_joints(client, NULL, 0, NULL, &error));
    assert_ok(ftree_client_trajectory(client, NULL, "cart", NULL, 0, NULL, NULL, &error));
    assert_ok(ftree_client_transform(client, NULL, "cart", &(ftree_points){0}, NULL, &error));
    assert_ok(ftree_client_clear_history(client, NULL, 0, &error));
    assert_near(world_x("cart"), 2, 0);
}
END_TEST

static void count_name(void *context, const char *name) {
    *(int *)context += strcmp(name, "arm") == 0 || strcmp(name, "tool") == 0 ? 1 : 100;
}

START_TEST(replace_and_remove_say_what_went) {
    set_arm();
    int named = 0;
    ftree_frame base = {"base", "world", .transform = shift(1)};
    assert_ok(ftree_client_set(client, &base, 1,
                               &(ftree_set_options){"base", count_name, &named, .reserved = {0}},
                               &error));
    ck_assert_int_eq(named, 2);

    set_arm();
    size_t removed = 0;
    assert_status(ftree_client_remove(client, "arm", false, &removed, &error), FTREE_CONFLICT);
    assert_ok(ftree_client_remove(client, "arm", true, &removed, &error));
    ck_assert_uint_eq(removed, 2);
    assert_ok(ftree_client_set(client, NULL, 0, &(ftree_set_options){.replace = "world"}, &error));
    assert_ok(ftree_client_remove(client, "world", false, NULL, NULL));
    ck_assert_uint_eq(daemon_info().frames, 0);
}
END_TEST

START_TEST(reparent_keeps_the_pose_at_its_stamp) {
    run_cart();
    assert_ok(set_x(client, "cup", "world", 5, &error));
    assert_ok(ftree_client_reparent(client, "cup", "cart",
                                    &(ftree_write_options){true, 0, .reserved = {0}}, &error));
    assert_near(world_x("cup"), 7, 0);
    assert_ok(ftree_client_reparent(client, "cup", "world", NULL, NULL));
    assert_ok(publish_x(client, "cart", NULL, 9, 2 * SECOND, &error));
    assert_near(world_x("cup"), 7, 0);
}
END_TEST

START_TEST(clear_history_takes_some_frames_or_all) {
    run_cart();
    assert_ok(ftree_client_publish(client, &(ftree_sample){"bird", "world", .transform = shift(4)},
                                   1, NULL, NULL));
    ftree_result result;
    assert_ok(ftree_client_clear_history(client, (const char *[]){"cart"}, 1, &error));
    assert_status(look("cart", (ftree_lookup_options){0}, &result), FTREE_NO_DATA);
    assert_ok(look("bird", (ftree_lookup_options){0}, &result));
    ck_assert_int_gt(result.stamp, 1500000000 * SECOND);
    assert_ok(ftree_client_clear_all_history(client, NULL));
    assert_status(look("bird", (ftree_lookup_options){0}, &result), FTREE_NO_DATA);
}
END_TEST

typedef struct tally {
    int poses, errors;
    double sum;
} tally;

static void add_answer(void *context, const char *source, const ftree_result *result,
                       const ftree_error *failure) {
    tally *self = context;
    self->poses += result != NULL;
    self->errors += failure && strcmp(failure->name, source) == 0;
    self->sum += result ? result->transform.pose.translation.x : 0;
}

START_TEST(lookup_many_answers_for_each_source) {
    set_arm();
    tally some = {0}, all = {0};
    assert_ok(ftree_client_lookup_many(client, "base", (const char *[]){"tool", "none"}, 2, NULL,
                                       add_answer, &some, &error));
    ck_assert(some.poses == 1 && some.errors == 1 && some.sum == 2);
    assert_ok(ftree_client_lookup_many(client, NULL, NULL, 0, NULL, add_answer, &all, NULL));
    ck_assert(all.poses == 4 && all.errors == 0 && all.sum == 5);
}
END_TEST

START_TEST(trajectory_and_velocity_follow_the_samples) {
    run_cart();
    ftree_pose poses[2];
    assert_ok(ftree_client_trajectory(client, "world", "cart", (ftree_time[]){SECOND, SECOND / 2},
                                      2, NULL, poses, NULL));
    ck_assert(poses[0].translation.x == 2 && poses[1].translation.x == 1 &&
              poses[1].rotation.w == 1);

    set_arm();
    drive(0, 0);
    drive(1, SECOND);
    drive(3, 2 * SECOND);
    ftree_velocity velocity;
    assert_ok(ftree_client_velocity(client, "world", "cart", 0, NULL, &velocity, NULL));
    assert_near(velocity.linear.x, 2, 1e-9);
    assert_ok(ftree_client_velocity(client, "base", "arm", 2, NULL, &velocity, &error));
    assert_near(velocity.angular.z, 1.5, 1e-9);
    assert_ok(ftree_client_velocity(client, "base", "arm", 0.5,
                                    &(ftree_lookup_options){.time = ftree_at(SECOND)}, &velocity,
                                    &error));
    assert_near(velocity.angular.z, 1, 1e-9);
    ck_assert(velocity.has_stamp && velocity.stamp == SECOND);
}
END_TEST

START_TEST(transform_carries_points_in_place_and_vectors_without_the_shift) {
    run_cart();
    float cloud[] = {1, 2, 3, NAN, NAN, NAN};
    ftree_points points = {.dtype = FTREE_F32, .count = 2, .in = cloud, .out = cloud};
    assert_ok(ftree_client_transform(client, "world", "cart", &points, NULL, NULL));
    ck_assert(cloud[0] == 3 && cloud[2] == 3 && isnan(cloud[3]) && points.stamp == SECOND);

    double in[] = {1, 2, 3}, out[3];
    points = (ftree_points){FTREE_DIRECTIONS, .count = 1, .in = in, .out = out};
    assert_ok(ftree_client_transform(client, "world", "cart", &points, NULL, &error));
    ck_assert_mem_eq(in, out, sizeof in);
}
END_TEST

static void check_frame(void *context, const ftree_frame_info *info) {
    ++*(int *)context;
    if (info->frame.kind != FTREE_JOINT)
        return;
    ck_assert_str_eq(info->frame.joint.name, "elbow");
    ck_assert(info->frame.joint.upper == 3 && !info->frame.joint.has_lower);
    ck_assert(info->samples == 1 && info->newest == 9 && info->position == 0.25 && info->age >= 0);
    ck_assert_uint_eq(info->publisher_count, 1);
    ck_assert_str_eq(info->publishers[0], "driver");
    *(int *)context += 1000000;
}

START_TEST(frames_lists_every_page) {
    ftree_client_close(client);
    client = open_client((ftree_client_options){.name = "driver"});
    set_many(10500);
    set_arm();
    drive(0.25, 9);
    int seen = 0;
    assert_ok(ftree_client_frames(client, check_frame, &seen, NULL));
    ck_assert_int_eq(seen, 1000000 + 10504);
}
END_TEST

START_TEST(info_gives_the_daemons_settings) {
    restart(NULL, (const char *[]){"--history", "2.5", "--max-waits", "7", NULL});
    ftree_info info = daemon_info();
    ck_assert_str_eq(info.version, FRAMETREE_VERSION);
    ck_assert(info.protocol == 1 && info.history == 2.5 && info.limits.waits == 7 &&
              info.connections == 1 && !info.read_only);
}
END_TEST

static void check_metrics(void *calls, const ftree_metrics *metrics) {
    const ftree_method_metrics *set = metrics->methods;
    while (strcmp(set->name, "set") != 0)
        ck_assert(++set < metrics->methods + metrics->method_count);
    ck_assert(set->requests == 2 && set->latency.count == 2 && set->latency.sum > 0);
    ck_assert(set->code_count == 1 && set->errors[0].count == 1);
    ck_assert_str_eq(set->errors[0].code, "cycle");
    ck_assert(metrics->commit_time.count == 0 && metrics->resident_bytes > 0);
    ++*(int *)calls;
}

START_TEST(metrics_count_requests_and_errors) {
    int calls = 0;
    assert_ok(set_x(client, "a", "world", 1, &error));
    assert_status(set_x(client, "a", "a", 1, &error), FTREE_CYCLE);
    assert_ok(ftree_client_metrics(client, check_metrics, &calls, &error));
    ck_assert_int_eq(calls, 1);
}
END_TEST

Suite *test_suite(void) {
    const TTest *tests[] = {a_lookup_gives_the_rest_pose_and_then_the_driven_one,
                            each_lookup_option_reaches_the_daemon,
                            scale_and_shear_come_in_their_own_forms,
                            a_refusal_carries_its_details,
                            bad_arguments_are_refused_and_the_connection_stays,
                            a_stamp_without_its_flag_is_refused_by_client_and_tree,
                            empty_lists_are_no_error,
                            metrics_count_requests_and_errors,
                            replace_and_remove_say_what_went,
                            reparent_keeps_the_pose_at_its_stamp,
                            clear_history_takes_some_frames_or_all,
                            lookup_many_answers_for_each_source,
                            trajectory_and_velocity_follow_the_samples,
                            transform_carries_points_in_place_and_vectors_without_the_shift,
                            frames_lists_every_page,
                            info_gives_the_daemons_settings,
                            NULL};
    return daemon_suite("calls", tests);
}
