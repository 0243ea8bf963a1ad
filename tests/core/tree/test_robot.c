/* A robot whose joints stream together, against the same robot driven one joint at a time and read
 * by the general code. Only the first shares its rings and takes the fast paths. */
#include "core/tree/storage/nodes.h"
#include "tests/core/tree/fixture.h"
#include "tests/core/tree/invariants.h"

#include <frametree/query.h>
#include <stdio.h>

enum {
    JOINTS = 30,
    MIMIC = JOINTS - 1
};

static char names[JOINTS][8];
static const char *name_list[JOINTS];

/* Three limbs on a base, with every type of joint. */
static ftree_tree *make_robot(double history) {
    uint64_t seed = 7;
    ftree_tree *tree = make_tree(history);
    for (int i = 0; i < JOINTS; i++) {
        snprintf(names[i], sizeof names[i], "j%d", i);
        name_list[i] = names[i];
        ftree_frame frame = {names[i], i < 3 ? "base" : names[i - 3], FTREE_JOINT,
                             .transform = ftree_rigid(random_pose(&seed))};
        frame.joint = (ftree_joint){names[i], i % 7 < 3 ? i % 7 : FTREE_REVOLUTE,
                                    .axis = random_direction(&seed),
                                    .mimic = i == MIMIC ? names[3] : NULL, .multiplier = -2};
        expect_ok(ftree_tree_set(tree, &frame, 1, NULL, &error));
    }
    return tree;
}

static ftree_joint_set *prepare_joints(ftree_tree *tree) {
    ftree_joint_set *set;
    expect_ok(ftree_tree_prepare_joints(tree, name_list, MIMIC, &set, &error));
    return set;
}

/* `max_gap` makes the fast paths decline. */
static void expect_pose(const ftree_tree *plain, const char *target, const char *source,
                        ftree_time instant, ftree_pose pose) {
    ftree_lookup_options options = {.time = ftree_at(instant), .max_gap = 1e9};
    ftree_result due;
    expect_ok(ftree_tree_lookup(plain, target, source, &options, &due, &error));
    assert_near(ftree_vec3_distance(pose.translation, due.transform.pose.translation), 0, 1e-12);
    assert_near(ftree_quat_angle_between(pose.rotation, due.transform.pose.rotation), 0, 1e-12);
}

static void compare(uint64_t *seed, const ftree_tree *fast, const ftree_tree *plain,
                    ftree_query *query, ftree_time now) {
    const char *target = names[random_below(seed, JOINTS)],
               *source = names[random_below(seed, JOINTS)];
    ftree_time times[4];
    ftree_pose poses[JOINTS];
    for (int i = 0; i < 4; i++)
        times[i] = now - (ftree_time)random_below(seed, 2) * random_below(seed, 40 * MILLISECOND);
    expect_ok(ftree_tree_trajectory(fast, target, source, times, 4, NULL, poses, &error));
    for (int i = 0; i < 4; i++)
        expect_pose(plain, target, source, times[i], poses[i]);

    ftree_lookup_options options = {.time = ftree_at(times[0])};
    ftree_result result;
    expect_ok(ftree_tree_lookup(fast, target, source, &options, &result, &error));
    expect_pose(plain, target, source, times[0], result.transform.pose);
    expect_ok(ftree_query_read(query, &options, poses, NULL, &error));
    for (int i = 0; i < JOINTS; i++)
        expect_pose(plain, names[13], names[i], times[0], poses[i]);
}

static void drive_both(ftree_tree *fast, ftree_tree *plain, int joint, ftree_time stamp,
                       double position) {
    drive_at(fast, names[joint], stamp, position);
    drive_at(plain, names[joint], stamp, position);
}

START_TEST(shared_rings_and_fast_paths_change_no_answer) {
    uint64_t seed = (uint64_t)_i;
    ftree_tree *fast = make_robot(0.3), *plain = make_robot(0.3);
    ftree_joint_set *set = prepare_joints(fast);
    ftree_query *query;
    expect_ok(ftree_tree_prepare_query(fast, names[13], name_list, JOINTS, &query, &error));
    double positions[MIMIC] = {0};
    int shared = 0;
    for (int step = 0; step < 1500; step++) {
        ftree_time now = (ftree_time)step * 2 * MILLISECOND;
        for (int i = 0; i < MIMIC; i++) {
            positions[i] = ftree_wrap_angle(positions[i] + random_between(&seed, -0.2, 0.3));
            drive_at(plain, names[i], now, positions[i]);
        }
        expect_ok(ftree_joint_set_write(
            set, positions, &(ftree_write_options){.has_stamp = true, .stamp = now}, &error));
        /* A late, a repeated or an extra sample of one joint takes that joint out of the ring. */
        if (step > 20 && random_below(&seed, 100) == 0)
            drive_both(fast, plain, random_below(&seed, MIMIC),
                       now + (random_below(&seed, 3) - 1) * MILLISECOND, 0.5);
        shared += link_of(fast, tree_find_frame(fast, names[5]))->motion->history.shared != NULL;
        check_invariants(fast);
        if (step > 20)
            compare(&seed, fast, plain, query, now);
    }
    ck_assert_int_gt(shared, 500);
    ftree_query_destroy(query);
    ftree_joint_set_destroy(set);
    finish_tree(fast);
    finish_tree(plain);
}
END_TEST

START_TEST(a_joint_of_a_robot_takes_under_16_bytes_a_sample) {
    ftree_tree *tree = make_robot(2);
    ftree_joint_set *set = prepare_joints(tree);
    const double positions[MIMIC] = {0};
    for (int step = 0; step < 3000; step++)
        expect_ok(ftree_joint_set_write(
            set, positions, &(ftree_write_options){.has_stamp = true, .stamp = step * MILLISECOND},
            &error));
    ck_assert_uint_lt(tree->history_bytes, (size_t)11 * JOINTS * 2001);
    ftree_joint_set_destroy(set);
    expect_ok(ftree_tree_clear_all_history(tree, &error));
    ck_assert_uint_eq(tree->history_bytes, 0);
    finish_tree(tree);
}
END_TEST

START_TEST(a_handle_follows_its_joints_as_they_go_and_come) {
    ftree_tree *tree = make_robot(1);
    ftree_joint_set *set;
    ftree_query *query;
    ftree_pose pose;
    const char *const *tip = &name_list[28];
    ftree_write_options at = {.has_stamp = true};
    expect_ok(ftree_tree_prepare_joints(tree, tip, 1, &set, &error));
    expect_ok(ftree_tree_prepare_query(tree, "base", tip, 1, &query, &error));
    for (; at.stamp < 3; at.stamp++)
        expect_ok(ftree_joint_set_write(set, &(double){1}, &at, &error));
    expect_status(FTREE_INVALID, ftree_joint_set_write(set, &(double){NAN}, &at, &error));

    expect_ok(ftree_tree_remove(tree, *tip, false, NULL, &error));
    expect_status(FTREE_UNKNOWN_JOINT, ftree_joint_set_write(set, &(double){1}, &at, &error));
    expect_status(FTREE_UNKNOWN_FRAME, ftree_query_read(query, NULL, &pose, NULL, &error));

    ftree_frame slide = {*tip, "base", FTREE_JOINT, .transform = shifted(1),
                         .joint = {*tip, FTREE_PRISMATIC, .axis = {1, 0, 0}}};
    expect_ok(ftree_tree_set(tree, &slide, 1, NULL, &error));
    expect_ok(ftree_joint_set_write(set, &(double){2}, &at, &error));
    expect_ok(ftree_query_read(query, NULL, &pose, NULL, &error));
    assert_near(pose.translation.x, 3, 0);
    ftree_query_destroy(query);
    ftree_joint_set_destroy(set);
    expect_status(FTREE_INVALID,
                  ftree_tree_prepare_query(tree, "base", (const char *[]){""}, 1, &query, &error));
    finish_tree(tree);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("robot");
    TCase *tests = tcase_create("robot");
    tcase_add_loop_test(tests, shared_rings_and_fast_paths_change_no_answer, 0, 2);
    tcase_add_test(tests, a_joint_of_a_robot_takes_under_16_bytes_a_sample);
    tcase_add_test(tests, a_handle_follows_its_joints_as_they_go_and_come);
    suite_add_tcase(suite, tests);
    return suite;
}
