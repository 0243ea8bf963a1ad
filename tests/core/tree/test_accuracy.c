/* Lookups and trajectories against the exact formulas, with the limits of each shortcut in range.
 */
#include "core/base/instant.h"
#include "tests/core/tree/exact.h"
#include "tests/core/tree/fixture.h"

#include <stdio.h>
#include <stdlib.h>

#define TOLERANCE 1e-12
#define PERIOD (10 * MILLISECOND)

enum {
    LINKS = 8,
    SAMPLES = 24,
    MOST_INSTANTS = 4200
};

/* Frame i + 1 hangs under frame `parents[i]`; frame 0 is the root. */
typedef struct rig {
    uint64_t seed;
    ftree_tree *tree;
    int count, parents[LINKS];
    ftree_frame frames[LINKS];
    exact_sample samples[LINKS][SAMPLES];
    ftree_time oldest, newest; /* that all links hold */
} rig;

static const char *const names[] = {"0", "1", "2", "3", "4", "5", "6", "7", "8"};

static rig start_rig(uint64_t seed) {
    return (rig){.seed = seed, .tree = make_tree(100), .oldest = TIME_MIN, .newest = TIME_MAX};
}

typedef struct link_plan {
    int parent;
    ftree_kind kind;
    ftree_joint_type type;
    double least, most; /* radians or metres from a sample to the next */
    ftree_time start;
    bool jitter;
} link_plan;

static void move_link(rig *arm, int link, const link_plan *plan) {
    uint64_t *seed = &arm->seed;
    const char *name = names[link + 1];
    ftree_pose pose = random_pose(seed);
    double position = random_between(seed, -3, 3);
    exact_sample *samples = arm->samples[link];
    for (int i = 0; i < SAMPLES; i++) {
        ftree_time stamp =
            plan->start + i * PERIOD + (plan->jitter ? random_below(seed, PERIOD * 3 / 4) : 0);
        double step = random_between(seed, plan->least, plan->most);
        double sign = random_below(seed, 2) ? 1 : -1;
        if (plan->kind == FTREE_JOINT) {
            position += sign * step;
            if (plan->type == FTREE_CONTINUOUS)
                position = remainder(position, FTREE_TWO_PI);
            drive_at(arm->tree, name, stamp, position);
            samples[i] = exact_joint_sample(stamp, position);
            continue;
        }
        ftree_quat turn = ftree_quat_about_unit_axis(random_direction(seed), step);
        ftree_quat next = ftree_quat_mul(pose.rotation, turn);
        pose.rotation = ftree_quat_scale(next, sign / ftree_quat_norm(next));
        pose.translation = random_vector(seed, 1);
        ftree_transform transform = ftree_rigid(pose);
        publish_at(arm->tree, name, NULL, stamp, transform);
        samples[i] = exact_pose_sample(stamp, &transform);
    }
    if (plan->kind == FTREE_JOINT && plan->type == FTREE_CONTINUOUS)
        exact_unwrap(samples, SAMPLES);
    arm->oldest = samples->stamp > arm->oldest ? samples->stamp : arm->oldest;
    ftree_time newest = samples[SAMPLES - 1].stamp;
    arm->newest = newest < arm->newest ? newest : arm->newest;
}

static void add_link(rig *arm, link_plan plan) {
    int link = arm->count++;
    ftree_frame *frame = &arm->frames[link];
    arm->parents[link] = plan.parent;
    *frame = (ftree_frame){.name = names[link + 1],
                           .parent = names[plan.parent],
                           .kind = plan.kind,
                           .transform = ftree_rigid(random_pose(&arm->seed)),
                           .joint.type = plan.type};
    frame->joint.name = plan.kind == FTREE_JOINT ? frame->name : NULL;
    frame->joint.axis = random_vector(&arm->seed, 2);
    expect_ok(ftree_tree_set(arm->tree, frame, 1, NULL, &error));
    if (plan.kind != FTREE_STATIC)
        move_link(arm, link, &plan);
}

static exact_matrix in_root(const rig *arm, int frame, ftree_time instant,
                            ftree_interpolation interpolation) {
    exact_matrix product = exact_identity();
    for (; frame > 0; frame = arm->parents[frame - 1]) {
        const ftree_frame *definition = &arm->frames[frame - 1];
        exact_matrix link = exact_of(&definition->transform);
        if (definition->kind != FTREE_STATIC) {
            exact_sample at =
                exact_interpolate(arm->samples[frame - 1], SAMPLES, instant, interpolation);
            link = definition->kind == FTREE_DYNAMIC
                       ? exact_sample_matrix(&at)
                       : exact_multiply(link,
                                        exact_joint_motion(&definition->joint, at.translation[0]));
        }
        product = exact_multiply(link, product);
    }
    return product;
}

typedef enum order {
    RISING,
    FALLING,
    SHUFFLED,
    ORDERS
} order;

static int compare_instants(const void *left, const void *right) {
    ftree_time a = *(const ftree_time *)left, b = *(const ftree_time *)right;
    return (a > b) - (a < b);
}

/* Among them are the ends, the stamps themselves, their neighbours, and repeats. */
static void choose_instants(rig *arm, ftree_time *times, int count, order how) {
    uint64_t *seed = &arm->seed;
    for (int i = 0; i < count; i++) {
        ftree_time instant = arm->oldest + random_below(seed, (int)(arm->newest - arm->oldest));
        if (random_below(seed, 4) == 0) {
            const exact_sample *samples = arm->samples[random_below(seed, arm->count)];
            instant = samples[random_below(seed, SAMPLES)].stamp;
            instant += random_below(seed, 3) - 1;
        }
        times[i] = instant < arm->oldest   ? arm->oldest
                   : instant > arm->newest ? arm->newest
                                           : instant;
    }
    if (how != SHUFFLED)
        qsort(times, (size_t)count, sizeof *times, compare_instants);
    for (int i = 0; how == FALLING && i < count / 2; i++) {
        ftree_time early = times[i];
        times[i] = times[count - 1 - i];
        times[count - 1 - i] = early;
    }
}

static void compare(rig *arm, int target, int source, int count, order how,
                    ftree_interpolation interpolation) {
    static ftree_time times[MOST_INSTANTS];
    static ftree_pose poses[MOST_INSTANTS + 1];
    ftree_lookup_options options = {.interpolation = interpolation};
    choose_instants(arm, times, count, how);
    poses[count].translation.x = poses[count].rotation.w = 42;
    expect_ok(ftree_tree_trajectory(arm->tree, names[target], names[source], times, (size_t)count,
                                    &options, poses, &error));
    expect(poses[count].translation.x == 42 && poses[count].rotation.w == 42,
           "a trajectory of %d wrote past its end", count);
    for (int i = 0; i < count; i++) {
        exact_matrix expected =
            exact_multiply(exact_inverse(in_root(arm, target, times[i], interpolation)),
                           in_root(arm, source, times[i], interpolation));
        ftree_result result;
        options.time = ftree_at(times[i]);
        expect_ok(
            ftree_tree_lookup(arm->tree, names[target], names[source], &options, &result, &error));
        ftree_transform in_trajectory = ftree_rigid(poses[i]);
        assert_near(exact_distance(exact_of(&result.transform), expected), 0, TOLERANCE);
        assert_near(exact_distance(exact_of(&in_trajectory), expected), 0, TOLERANCE);
    }
}

/* Powers of ten up from 1e-16, steps of 0.01, and powers of ten down to a half turn. */
static double angle_number(int i) {
    return i == 0    ? 0
           : i < 15  ? pow(10, i - 17)
           : i < 329 ? (i - 14) * 0.01
                     : FTREE_PI - pow(10, 326 - i);
}

enum {
    ANGLES = 339
};

static void sweep_angles(link_plan plan, ftree_interpolation interpolation) {
    for (int i = 0; i < 2 * ANGLES; i++) {
        rig arm = start_rig((uint64_t)i);
        plan.least = plan.most = angle_number(i / 2);
        plan.jitter = i % 2;
        plan.start = i % 3 ? -5 * PERIOD : 1700000000 * SECOND;
        add_link(&arm, plan);
        compare(&arm, 0, 1, 24, RISING, interpolation);
        compare(&arm, 1, 0, 9, SHUFFLED, interpolation);
        finish_tree(arm.tree);
    }
}

START_TEST(a_pose_is_exact_at_every_angle_between_samples) {
    sweep_angles((link_plan){.kind = FTREE_DYNAMIC}, (ftree_interpolation)_i);
}
END_TEST

START_TEST(a_joint_is_exact_at_every_angle_between_samples) {
    sweep_angles((link_plan){.kind = FTREE_JOINT, .type = (ftree_joint_type)(_i / 3)},
                 (ftree_interpolation)(_i % 3));
}
END_TEST

START_TEST(a_revolute_joint_swings_the_long_way_however_far) {
    rig arm = start_rig((uint64_t)_i);
    add_link(&arm, (link_plan){.kind = FTREE_JOINT, .least = 3, .most = 20, .jitter = true});
    compare(&arm, 0, 1, 500, RISING, (ftree_interpolation)_i);
    finish_tree(arm.tree);
}
END_TEST

START_TEST(a_half_turn_takes_one_of_its_two_arcs_at_a_constant_rate) {
    ftree_tree *tree = make_tree(10);
    publish_at(tree, "wheel", "car", 0, shifted(0));
    publish_at(tree, "wheel", "car", 16,
               ftree_rigid((ftree_pose){{0, 0, 0}, {0, 0, _i ? 1 : -1, 0}}));
    ftree_time times[17];
    ftree_pose poses[17];
    for (int i = 0; i <= 16; i++)
        times[i] = i;
    expect_ok(ftree_tree_trajectory(tree, "car", "wheel", times, 17, NULL, poses, &error));
    ftree_joint spin = {.axis = {0, 0, poses[8].rotation.z * poses[8].rotation.w}};
    for (int i = 0; i <= 16; i++) {
        ftree_result result;
        expect_ok(ftree_tree_lookup(tree, "car", "wheel",
                                    &(ftree_lookup_options){.time = ftree_at(i)}, &result, &error));
        ftree_transform in_trajectory = ftree_rigid(poses[i]);
        exact_matrix expected = exact_joint_motion(&spin, EXACT_PI * i / 16);
        assert_near(exact_distance(exact_of(&result.transform), expected), 0, TOLERANCE);
        assert_near(exact_distance(exact_of(&in_trajectory), expected), 0, TOLERANCE);
    }
    finish_tree(tree);
}
END_TEST

/* Chains and forks of every kind of link, or of dynamic ones alone, on one clock or on several. */
static rig random_rig(uint64_t seed) {
    static const double steps[] = {1e-3, 0.05, 0.3, 3.1};
    rig arm = start_rig(seed);
    for (int link = 0; link < LINKS; link++) {
        link_plan plan = {.parent = link == 5 && seed % 2 ? 2 : link, .kind = FTREE_DYNAMIC};
        if (link > 0 && seed % 3)
            plan.kind = (ftree_kind)random_below(&arm.seed, 3);
        plan.type = (ftree_joint_type)random_below(&arm.seed, 3);
        plan.most = steps[seed % 5 < 4 ? (int)(seed % 5) : random_below(&arm.seed, 4)];
        plan.jitter = seed % 7 > 3;
        plan.start = seed % 7 > 1 ? random_below(&arm.seed, PERIOD) : 0;
        add_link(&arm, plan);
    }
    return arm;
}

START_TEST(a_path_is_exact_for_any_count_and_order_of_instants) {
    for (int count = 0; count <= 70; count++)
        for (order how = RISING; how < ORDERS; how++) {
            rig arm = random_rig((uint64_t)count * 11 + how);
            int target = count % 2 ? 0 : random_below(&arm.seed, LINKS + 1);
            int source = count % 4 ? LINKS : random_below(&arm.seed, LINKS + 1);
            compare(&arm, target, source, count, how, (ftree_interpolation)_i);
            finish_tree(arm.tree);
        }
}
END_TEST

START_TEST(a_long_trajectory_is_exact) {
    static const int counts[] = {127, 256, 1025, MOST_INSTANTS};
    rig arm = random_rig((uint64_t)_i);
    compare(&arm, _i % 2 ? 5 : 0, LINKS, counts[_i % 4], (order)(_i / 4), FTREE_LINEAR);
    finish_tree(arm.tree);
}
END_TEST

START_TEST(neighbours_far_from_the_origin_keep_their_precision) {
    uint64_t seed = 1;
    ftree_tree *tree = make_tree(10);
    ftree_transform links[3];
    for (int i = 0; i < 3; i++) {
        ftree_pose pose = random_pose(&seed);
        pose.translation = ftree_vec3_add(pose.translation, (ftree_vec3){4e6, -5e5, 5e6});
        links[i] = ftree_rigid(pose);
        set_static(tree, names[i + 1], names[i > 0], links[i]);
    }
    ftree_result result;
    expect_ok(ftree_tree_lookup(tree, "2", "3", NULL, &result, &error));
    exact_matrix target = exact_of(&links[1]), source = exact_of(&links[2]);
    for (int r = 0; r < 3; r++) {
        source.m[r][3] -= target.m[r][3];
        target.m[r][3] = 0;
    }
    exact_matrix expected = exact_multiply(exact_inverse(target), source);
    assert_near(exact_distance(exact_of(&result.transform), expected), 0, TOLERANCE);
    finish_tree(tree);
}
END_TEST

/* ---- Cubic against linear ---- */

/* A hand that sways in all six axes at 0.3 to 0.5 Hz. */
static ftree_pose swaying(ftree_time instant) {
    double phase = FTREE_TWO_PI * (double)instant / 1e9;
    return (ftree_pose){
        {0.5 * sin(0.5 * phase), 0.3 * cos(0.4 * phase), 0.2 * sin(0.3 * phase + 1)},
        ftree_quat_from_rpy(0.4 * sin(0.3 * phase), 0.5 * cos(0.5 * phase), sin(0.4 * phase + 2))};
}

typedef struct miss {
    double metres, radians;
} miss;

static miss root_mean_square_miss(const ftree_tree *tree, ftree_interpolation interpolation) {
    miss sum = {0, 0};
    for (int i = 0; i < 10000; i++) {
        ftree_lookup_options options = {.time = ftree_at(i * MILLISECOND),
                                        .interpolation = interpolation};
        ftree_result result;
        expect_ok(ftree_tree_lookup(tree, "body", "hand", &options, &result, &error));
        ftree_pose truth = swaying(options.time.instant), pose = result.transform.pose;
        sum.metres +=
            pow(ftree_vec3_length(ftree_vec3_sub(pose.translation, truth.translation)), 2);
        sum.radians += pow(ftree_quat_angle_between(pose.rotation, truth.rotation), 2);
    }
    return (miss){sqrt(sum.metres / 10000), sqrt(sum.radians / 10000)};
}

START_TEST(cubic_is_ten_times_closer_than_linear_to_a_smooth_motion_at_10_hz) {
    ftree_tree *tree = make_tree(10);
    for (ftree_time stamp = 0; stamp <= 10 * SECOND; stamp += SECOND / 10)
        publish_at(tree, "hand", "body", stamp, ftree_rigid(swaying(stamp)));
    miss linear = root_mean_square_miss(tree, FTREE_LINEAR);
    miss cubic = root_mean_square_miss(tree, FTREE_CUBIC);
    printf("RMS error at 10 Hz: linear %.2g m and %.2g rad, cubic %.2g m and %.2g rad: "
           "%.0f and %.0f times less\n",
           linear.metres, linear.radians, cubic.metres, cubic.radians, linear.metres / cubic.metres,
           linear.radians / cubic.radians);
    ck_assert(10 * cubic.metres < linear.metres && 10 * cubic.radians < linear.radians);
    finish_tree(tree);
}
END_TEST

static ftree_pose screwing(ftree_time instant) {
    double t = (double)instant / 1e9;
    ftree_quat turn = ftree_quat_about_unit_axis((ftree_vec3){0.6, 0, 0.8}, 4 * t);
    return (ftree_pose){{t, -2 * t, 3}, ftree_quat_mul(turn, ftree_quat_about_y(1))};
}

START_TEST(cubic_is_exact_for_a_constant_velocity_on_uneven_stamps) {
    static const int stamps[] = {0, 10, 300, 310, 450, 1000};
    ftree_tree *tree = make_tree(10);
    for (int i = 0; i < 6; i++)
        publish_at(tree, "bolt", "nut", stamps[i] * MILLISECOND,
                   ftree_rigid(screwing(stamps[i] * MILLISECOND)));
    for (ftree_time instant = 0; instant <= SECOND; instant += MILLISECOND) {
        ftree_lookup_options options = {.time = ftree_at(instant), .interpolation = FTREE_CUBIC};
        ftree_result result;
        expect_ok(ftree_tree_lookup(tree, "nut", "bolt", &options, &result, &error));
        ftree_transform truth = ftree_rigid(screwing(instant));
        assert_near(exact_distance(exact_of(&result.transform), exact_of(&truth)), 0, TOLERANCE);
    }
    finish_tree(tree);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tree accuracy");
    TCase *tests = tcase_create("accuracy");
    tcase_add_loop_test(tests, a_pose_is_exact_at_every_angle_between_samples, 0, 3);
    tcase_add_loop_test(tests, a_joint_is_exact_at_every_angle_between_samples, 0, 9);
    tcase_add_loop_test(tests, a_revolute_joint_swings_the_long_way_however_far, 0, 3);
    tcase_add_loop_test(tests, a_half_turn_takes_one_of_its_two_arcs_at_a_constant_rate, 0, 2);
    tcase_add_loop_test(tests, a_path_is_exact_for_any_count_and_order_of_instants, 0, 3);
    tcase_add_loop_test(tests, a_long_trajectory_is_exact, 0, 4 * ORDERS);
    tcase_add_test(tests, neighbours_far_from_the_origin_keep_their_precision);
    tcase_add_test(tests, cubic_is_ten_times_closer_than_linear_to_a_smooth_motion_at_10_hz);
    tcase_add_test(tests, cubic_is_exact_for_a_constant_velocity_on_uneven_stamps);
    suite_add_tcase(suite, tests);
    return suite;
}
