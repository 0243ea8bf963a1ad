#include "client/formats/models/urdf/joint.h"

#include "client/formats/models/urdf/version.h"
#include "client/formats/models/urdf/xacro.h"
#include "client/formats/text/number.h"

#include <stdio.h>
#include <string.h>

#define SPACE " \t\r\n"
#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A child of a joint, as it is being read. */
typedef struct part {
    model *model;
    const urdf_element *element;
    const char *place;
    ftree_frame *frame;
} part;

static const char *required(model *m, const char *place, const urdf_element *element,
                            const char *key) {
    const char *value = urdf_attribute(element, key);
    if (!value)
        model_fail(m, place, "<%s> lacks the attribute \"%s\"", element->name, key);
    else if (xacro_in_value(value))
        xacro_refuse(m, place, value);
    else
        return value;
    return NULL;
}

const char *urdf_name(model *m, const char *place, const urdf_element *element, const char *key) {
    const char *value = required(m, place, element, key);
    return value ? model_name(m, place, value) : NULL;
}

/* With `commas` it reads "0.07, 0, -0.69". A comma before white space cannot be a decimal mark. */
static bool parse_numbers(const char *text, bool commas, double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text += strspn(text, SPACE);
        size_t length = strcspn(text, SPACE);
        bool comma = commas && i + 1 < count;
        if (comma && (length == 0 || text[length - 1] != ','))
            return false;
        if (!text_parse_number(text, length - comma, &numbers[i]))
            return false;
        text += length;
    }
    return text[strspn(text, SPACE)] == '\0';
}

/* Leaves `numbers` alone where the attribute is absent. */
static bool read_numbers(const part *p, const char *key, double *numbers, size_t count) {
    const char *text = urdf_attribute(p->element, key);
    if (!text || parse_numbers(text, false, numbers, count))
        return true;
    if (parse_numbers(text, true, numbers, count)) {
        model_warn(p->model, p->place, "the commas in %s=\"%.200s\" are read as spaces", key, text);
        return true;
    }
    return model_fail(p->model, p->place, "<%s> has %s=\"%.200s\", which is not %zu number%s%s",
                      p->element->name, key, text, count, count == 1 ? "" : "s",
                      strchr(text, ',') ? " (write decimal points, and spaces between)" : "");
}

static bool read_parent(const part *p) {
    p->frame->parent = urdf_name(p->model, p->place, p->element, "link");
    return p->frame->parent != NULL;
}

static bool read_child(const part *p) {
    p->frame->name = urdf_name(p->model, p->place, p->element, "link");
    return p->frame->name != NULL;
}

static bool read_origin(const part *p) {
    double xyz[3] = {0}, rpy[3] = {0}, q[4] = {0};
    bool has_quaternion = urdf_attribute(p->element, "quat_xyzw") != NULL;
    if (has_quaternion && p->element->minor_version < URDF_MINOR_QUATERNION) {
        model_warn(p->model, p->place,
                   "quat_xyzw is ignored in URDF 1.0, as in ROS; it needs <robot version=\"1.1\">");
        has_quaternion = false;
    }
    if (!read_numbers(p, "xyz", xyz, 3) || !read_numbers(p, "rpy", rpy, 3) ||
        (has_quaternion && !read_numbers(p, "quat_xyzw", q, 4)))
        return false;
    ftree_pose pose = {.translation = {xyz[0], xyz[1], xyz[2]},
                       .rotation = ftree_quat_from_rpy(rpy[0], rpy[1], rpy[2])};
    if (has_quaternion) {
        if (urdf_attribute(p->element, "rpy"))
            return model_fail(p->model, p->place, "<origin> has both rpy and quat_xyzw");
        pose.rotation = (ftree_quat){q[0], q[1], q[2], q[3]};
    }
    p->frame->transform = ftree_rigid(pose);
    return model_check_rotation(p->model, p->place, pose.rotation);
}

static bool read_axis(const part *p) {
    double xyz[3] = {1, 0, 0};
    if (!read_numbers(p, "xyz", xyz, 3))
        return false;
    if (xyz[0] == 0 && xyz[1] == 0 && xyz[2] == 0)
        return model_fail(p->model, p->place, "<axis> is zero, so the joint has no direction");
    p->frame->joint.axis = (ftree_vec3){xyz[0], xyz[1], xyz[2]};
    return true;
}

static bool has_bound(const part *p, const char *key, double *bound) {
    const char *text = urdf_attribute(p->element, key);
    if (text && parse_numbers(text, false, bound, 1))
        return true;
    if (text)
        model_warn(p->model, p->place, "the %s limit \"%.200s\" is not a number and is left out",
                   key, text);
    *bound = 0;
    return false;
}

/* Limits do not affect poses, so a bad limit is dropped with a warning. */
static bool read_limit(const part *p) {
    ftree_joint *joint = &p->frame->joint;
    if (joint->type == FTREE_CONTINUOUS)
        return true;
    joint->has_lower = has_bound(p, "lower", &joint->lower);
    joint->has_upper = has_bound(p, "upper", &joint->upper);
    if (joint->has_lower && joint->has_upper && joint->lower > joint->upper) {
        model_warn(p->model, p->place, "the lower limit is above the upper; both are left out");
        joint->has_lower = joint->has_upper = false;
    }
    return true;
}

static bool read_mimic(const part *p) {
    ftree_joint *joint = &p->frame->joint;
    joint->mimic = urdf_name(p->model, p->place, p->element, "joint");
    joint->multiplier = 1;
    return joint->mimic && read_numbers(p, "multiplier", &joint->multiplier, 1) &&
           read_numbers(p, "offset", &joint->offset, 1);
}

static const struct part_kind {
    const char *name;
    bool (*read)(const part *p);
    const char *keys[4];        /* the attributes that are read */
    const char *unused_keys[6]; /* the other attributes that files commonly give it */
    bool needs_axis;            /* it is ignored on joints without an axis */
} part_kinds[] = {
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

static bool check_attributes(const part *p, const struct part_kind *kind) {
    for (const char **pair = p->element->attributes; *pair; pair += 2) {
        bool is_read = urdf_is_one_of(pair[0], kind->keys);
        if (is_read && xacro_in_value(pair[1]))
            return xacro_refuse(p->model, p->place, pair[1]);
        if (!is_read && !urdf_is_one_of(pair[0], kind->unused_keys) && !strchr(pair[0], ':'))
            model_warn(p->model, p->place, "\"%.200s\" is no attribute of <%s> and is ignored",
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
    while (i < COUNT(part_kinds) && strcmp(part_kinds[i].name, element->name) != 0)
        i++;
    char place[FTREE_NAME_MAX + 64];
    snprintf(place, sizeof place, "line %zu, joint \"%s\"", element->line, joint->name);
    /* Tools add elements of their own, but one with a pose is likely a misspelt origin or axis. */
    if (i == COUNT(part_kinds) &&
        (urdf_attribute(element, "xyz") || urdf_attribute(element, "rpy") ||
         strcmp(element->name, "pose") == 0))
        model_warn(m, place, "<%.200s> is not <origin> or <axis>, and is ignored", element->name);
    if (i == COUNT(part_kinds) || (part_kinds[i].needs_axis && joint->frame.kind != FTREE_JOINT))
        return true;
    if (joint->seen & 1U << i) {
        model_warn(m, place, "a second <%s> is ignored, as in ROS", element->name);
        return true;
    }
    joint->seen |= 1U << i;
    joint->empty_child = part_kinds[i].name;
    part p = {m, element, place, &joint->frame};
    return check_attributes(&p, &part_kinds[i]) && part_kinds[i].read(&p);
}

static bool read_type(model *m, urdf_joint *joint, const char *type) {
    ftree_frame *frame = &joint->frame;
    for (ftree_joint_type t = FTREE_REVOLUTE; t <= FTREE_PRISMATIC; t++) {
        if (strcmp(type, ftree_joint_type_name(t)) == 0) {
            frame->kind = FTREE_JOINT;
            frame->joint.type = t;
            return true;
        }
    }
    frame->kind = strcmp(type, "fixed") == 0 ? FTREE_STATIC : FTREE_DYNAMIC;
    if (frame->kind == FTREE_STATIC || strcmp(type, "floating") == 0 || strcmp(type, "planar") == 0)
        return true;
    /* Simulators' own types, which have more than one degree of freedom. */
    if (strcmp(type, "spherical") == 0 || strcmp(type, "ball") == 0 ||
        strcmp(type, "universal") == 0) {
        model_warn(m, joint->place, "\"%s\" is not a URDF joint type; it is made a dynamic frame",
                   type);
        return true;
    }
    return model_fail(m, joint->place,
                      "the type \"%.200s\" is not fixed, revolute, continuous, prismatic, floating "
                      "or planar",
                      type);
}

bool urdf_joint_begin(model *m, urdf_joint *joint, const urdf_element *element) {
    char line[32];
    snprintf(line, sizeof line, "line %zu", element->line);
    const char *name = urdf_name(m, line, element, "name");
    if (!name)
        return false;
    *joint = (urdf_joint){.name = model_printf(m, "%.255s", urdf_attribute(element, "name")),
                          .frame = {.transform = ftree_rigid(ftree_pose_identity()),
                                    .joint = {.name = name, .axis = {1, 0, 0}}}};
    joint->place = joint->name ? model_printf(m, "%s, joint \"%s\"", line, joint->name) : NULL;
    const char *type = joint->place ? required(m, joint->place, element, "type") : NULL;
    return type && read_type(m, joint, type);
}

bool urdf_joint_end(model *m, urdf_joint *joint) {
    ftree_frame frame = joint->frame;
    if (!frame.parent || !frame.name)
        return model_fail(m, joint->place, "it has no <%s>", frame.parent ? "child" : "parent");
    const model_entry *first = model_find(m, frame.name);
    if (first)
        return model_fail(m, joint->place,
                          "the link \"%s\" already has a parent (%s), and links must form a tree",
                          frame.name, first->place);
    if (frame.kind != FTREE_JOINT)
        frame.joint = (ftree_joint){0};
    return model_add(m, joint->place, &frame);
}
