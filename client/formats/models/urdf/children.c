/* Reads the children of a <joint>. */
#include "client/formats/models/urdf/attribute.h"
#include "client/formats/models/urdf/joint.h"
#include "client/formats/models/urdf/version.h"
#include "client/formats/models/urdf/xacro.h"

#include <stdio.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A child of a joint, as it is being read. */
typedef struct child {
    model *model;
    const urdf_element *element;
    const char *place;
    ftree_frame *frame;
} child;

/* Leaves `numbers` alone where the attribute is absent. */
static bool read_numbers(const child *c, const char *key, double *numbers, size_t count) {
    const char *text = urdf_attribute(c->element, key);
    if (!text || urdf_parse_numbers(text, false, numbers, count))
        return true;
    if (urdf_parse_numbers(text, true, numbers, count)) {
        model_warn(c->model, c->place, "the commas in %s=\"%.200s\" are read as spaces", key, text);
        return true;
    }
    return model_fail(c->model, c->place, "<%s> has %s=\"%.200s\", which is not %zu number%s%s",
                      c->element->name, key, text, count, count == 1 ? "" : "s",
                      strchr(text, ',') ? " (write decimal points, and spaces between)" : "");
}

static bool read_parent(const child *c) {
    c->frame->parent = urdf_name(c->model, c->place, c->element, "link");
    return c->frame->parent != NULL;
}

static bool read_child(const child *c) {
    c->frame->name = urdf_name(c->model, c->place, c->element, "link");
    return c->frame->name != NULL;
}

static bool read_origin(const child *c) {
    double xyz[3] = {0}, rpy[3] = {0}, q[4] = {0};
    bool has_quaternion = urdf_attribute(c->element, "quat_xyzw") != NULL;
    if (has_quaternion && c->element->minor_version < URDF_MINOR_QUATERNION) {
        model_warn(c->model, c->place,
                   "quat_xyzw is ignored in URDF 1.0, as in ROS; it needs <robot version=\"1.1\">");
        has_quaternion = false;
    }
    if (!read_numbers(c, "xyz", xyz, 3) || !read_numbers(c, "rpy", rpy, 3) ||
        (has_quaternion && !read_numbers(c, "quat_xyzw", q, 4)))
        return false;
    ftree_pose pose = {.translation = {xyz[0], xyz[1], xyz[2]},
                       .rotation = ftree_quat_from_rpy(rpy[0], rpy[1], rpy[2])};
    if (has_quaternion) {
        if (urdf_attribute(c->element, "rpy"))
            return model_fail(c->model, c->place, "<origin> has both rpy and quat_xyzw");
        pose.rotation = (ftree_quat){q[0], q[1], q[2], q[3]};
    }
    c->frame->transform = ftree_rigid(pose);
    return model_check_rotation(c->model, c->place, pose.rotation);
}

static bool read_axis(const child *c) {
    double xyz[3] = {1, 0, 0};
    if (!read_numbers(c, "xyz", xyz, 3))
        return false;
    if (xyz[0] == 0 && xyz[1] == 0 && xyz[2] == 0)
        return model_fail(c->model, c->place, "<axis> is zero, so the joint has no direction");
    c->frame->joint.axis = (ftree_vec3){xyz[0], xyz[1], xyz[2]};
    return true;
}

static bool has_bound(const child *c, const char *key, double *bound) {
    const char *text = urdf_attribute(c->element, key);
    if (text && urdf_parse_numbers(text, false, bound, 1))
        return true;
    if (text)
        model_warn(c->model, c->place, "the %s limit \"%.200s\" is not a number and is left out",
                   key, text);
    *bound = 0;
    return false;
}

/* Limits do not affect poses, so a bad limit is dropped with a warning. */
static bool read_limit(const child *c) {
    ftree_joint *joint = &c->frame->joint;
    if (joint->type == FTREE_CONTINUOUS)
        return true;
    joint->has_lower = has_bound(c, "lower", &joint->lower);
    joint->has_upper = has_bound(c, "upper", &joint->upper);
    if (joint->has_lower && joint->has_upper && joint->lower > joint->upper) {
        model_warn(c->model, c->place, "the lower limit is above the upper; both are left out");
        joint->has_lower = joint->has_upper = false;
    }
    return true;
}

static bool read_mimic(const child *c) {
    ftree_joint *joint = &c->frame->joint;
    joint->mimic = urdf_name(c->model, c->place, c->element, "joint");
    joint->multiplier = 1;
    return joint->mimic && read_numbers(c, "multiplier", &joint->multiplier, 1) &&
           read_numbers(c, "offset", &joint->offset, 1);
}

static const struct child_kind {
    const char *name;
    bool (*read)(const child *c);
    const char *keys[4];        /* the attributes that are read */
    const char *unused_keys[6]; /* the other attributes that files commonly give it */
    bool needs_axis;            /* it is ignored on joints without an axis */
} child_kinds[] = {
    {.name = "parent", .read = read_parent, .keys = {"link"}},
    {.name = "child", .read = read_child, .keys = {"link"}},
    {.name = "origin", .read = read_origin, .keys = {"xyz", "rpy", "quat_xyzw"}},
    {.name = "axis", .read = read_axis, .keys = {"xyz"}, .needs_axis = true},
    {.name = "limit",
     .read = read_limit,
     .keys = {"lower", "upper"},
     .unused_keys = {"effort", "velocity", "acceleration", "deceleration", "jerk"},
     .needs_axis = true},
    {.name = "mimic",
     .read = read_mimic,
     .keys = {"joint", "multiplier", "offset"},
     .needs_axis = true},
};

static bool check_attributes(const child *c, const struct child_kind *kind) {
    for (const char **pair = c->element->attributes; *pair; pair += 2) {
        bool is_read = urdf_is_one_of(pair[0], kind->keys);
        if (is_read && xacro_in_value(pair[1]))
            return xacro_refuse(c->model, c->place, pair[1]);
        if (!is_read && !urdf_is_one_of(pair[0], kind->unused_keys) && !strchr(pair[0], ':'))
            model_warn(c->model, c->place, "\"%.200s\" is not an attribute of <%s> and is ignored",
                       pair[0], kind->name);
    }
    return true;
}

void urdf_joint_child_content(model *m, urdf_joint *joint, size_t line) {
    if (joint->empty_child)
        model_warn(m, NULL,
                   "line %zu, joint \"%s\": what is inside <%s> is ignored, as in ROS; only its "
                   "attributes are read",
                   line, joint->name, joint->empty_child);
    joint->empty_child = NULL;
}

bool urdf_joint_child(model *m, urdf_joint *joint, const urdf_element *element) {
    joint->empty_child = NULL;
    size_t i = 0;
    while (i < COUNT(child_kinds) && strcmp(child_kinds[i].name, element->name) != 0)
        i++;
    char place[FTREE_NAME_MAX + 64];
    snprintf(place, sizeof place, "line %zu, joint \"%s\"", element->line, joint->name);
    /* Tools add elements of their own, but one with a pose is likely a misspelt origin or axis. */
    if (i == COUNT(child_kinds) &&
        (urdf_attribute(element, "xyz") || urdf_attribute(element, "rpy") ||
         strcmp(element->name, "pose") == 0))
        model_warn(m, place, "<%.200s> is not <origin> or <axis>, and is ignored", element->name);
    if (i == COUNT(child_kinds) || (child_kinds[i].needs_axis && joint->frame.kind != FTREE_JOINT))
        return true;
    if (joint->seen & 1U << i) {
        model_warn(m, place, "a second <%s> is ignored, as in ROS", element->name);
        return true;
    }
    joint->seen |= 1U << i;
    joint->empty_child = child_kinds[i].name;
    child c = {m, element, place, &joint->frame};
    return check_attributes(&c, &child_kinds[i]) && child_kinds[i].read(&c);
}
