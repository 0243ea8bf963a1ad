#include "tests/core/tree/fixture.h"

#include "tests/core/tree/invariants.h"

ftree_vec3 random_vector(uint64_t *seed, double bound) {
    ftree_vec3 v;
    v.x = random_between(seed, -bound, bound);
    v.y = random_between(seed, -bound, bound);
    v.z = random_between(seed, -bound, bound);
    return v;
}

ftree_vec3 random_direction(uint64_t *seed) {
    ftree_vec3 v = random_vector(seed, 1);
    return ftree_vec3_scale(v, 1 / ftree_vec3_length(v));
}

/* Its quaternion has either sign. */
ftree_pose random_pose(uint64_t *seed) {
    ftree_vec3 translation = random_vector(seed, 1), axis = random_direction(seed);
    double angle = random_between(seed, 0, FTREE_TWO_PI);
    return ftree_pose_make(translation, ftree_quat_about_unit_axis(axis, angle));
}

ftree_transform shifted(double x) {
    return ftree_rigid((ftree_pose){{x, 0, 0}, {0, 0, 0, 1}});
}

ftree_tree *make_tree(double history) {
    ftree_tree *tree;
    expect_ok(ftree_tree_create(&(ftree_tree_options){.history = history}, &tree, &error));
    return tree;
}

void finish_tree(ftree_tree *tree) {
    check_invariants(tree);
    ftree_tree_destroy(tree);
}

void set_static(ftree_tree *tree, const char *frame, const char *parent,
                ftree_transform transform) {
    ftree_frame definition = {.name = frame, .parent = parent, .transform = transform};
    expect_ok(ftree_tree_set(tree, &definition, 1, NULL, &error));
}

void publish_at(ftree_tree *tree, const char *frame, const char *parent, ftree_time stamp,
                ftree_transform transform) {
    ftree_sample sample = {frame, parent, transform, true, stamp};
    expect_ok(ftree_tree_publish(tree, &sample, 1, NULL, &error));
}

void drive_at(ftree_tree *tree, const char *joint, ftree_time stamp, double position) {
    ftree_write_options at = {.has_stamp = true, .stamp = stamp};
    expect_ok(ftree_tree_set_joints(tree, &(ftree_position){joint, position}, 1, &at, &error));
}

void reparent_at(ftree_tree *tree, const char *frame, const char *parent, ftree_time stamp) {
    ftree_write_options at = {.has_stamp = true, .stamp = stamp};
    expect_ok(ftree_tree_reparent(tree, frame, parent, &at, &error));
}
