#include "client/formats/models/urdf/robot.h"

#include "client/formats/models/urdf/attribute.h"
#include "client/formats/models/urdf/version.h"
#include "client/formats/models/urdf/xacro.h"

#include <stdio.h>
#include <string.h>

static bool read_link(urdf_robot *r, const urdf_element *element) {
    model *m = r->model;
    const char *place = model_printf(m, "line %zu", element->line);
    const char *name = place ? urdf_name(m, place, element, "name") : NULL;
    if (!name)
        return false;
    return model_add(&r->links, place, &(ftree_frame){.name = name, .kind = FTREE_ROOT}) ||
           model_fail(m, NULL, "%s", r->links.problem);
}

static bool end_joint(urdf_robot *r) {
    model *m = r->model;
    const char *name = r->joint.frame.joint.name;
    size_t first = name_table_find(&r->joints, name);
    if (first != MODEL_NONE)
        return model_fail(m, r->joint.place, "another joint has that name (%s)",
                          m->entries[first].place);
    return urdf_joint_end(m, &r->joint) &&
           (name_table_add(&r->joints, name, m->count - 1) || model_out_of_memory(m));
}

static bool read_robot(urdf_robot *r, const urdf_element *element) {
    char place[32];
    snprintf(place, sizeof place, "line %zu", element->line);
    if (strcmp(element->name, "robot") != 0)
        return model_fail(r->model, place,
                          "this is not URDF: its top element is <%.100s>, not <robot>",
                          element->name);
    return urdf_read_version(r->model, place, urdf_attribute(element, "version"),
                             &r->minor_version);
}

static bool read_xacro(urdf_robot *r, const urdf_element *element) {
    const char *place = model_printf(r->model, "line %zu", element->line);
    if (!place)
        return false;
    if (r->in_joint || !xacro_is_leftover(element->name, element->attributes))
        return xacro_refuse(r->model, place, element->name);
    model_warn(r->model, place, "the leftover <%.200s> is ignored, as in ROS", element->name);
    if (!r->leftover) {
        r->leftover = model_printf(r->model, "%s", element->name);
        r->leftover_place = place;
    }
    return r->leftover != NULL;
}

/* Only the children of <robot> and of its joints affect a pose. Everything else is ignored,
 * including a <joint> inside <transmission> or <gazebo>. */
bool urdf_robot_start_element(urdf_robot *r, const urdf_element *element) {
    if (r->depth == 0)
        return read_robot(r, element);
    if (r->in_joint && r->depth == 3)
        urdf_joint_child_content(r->model, &r->joint, element->line);
    if (r->depth > (r->in_joint ? 2 : 1))
        return true;
    if (xacro_is_element(element->name))
        return read_xacro(r, element);
    if (r->in_joint)
        return urdf_joint_child(r->model, &r->joint, element);
    if (strcmp(element->name, "link") == 0)
        return read_link(r, element);
    r->in_joint = strcmp(element->name, "joint") == 0;
    return !r->in_joint || urdf_joint_begin(r->model, &r->joint, element);
}

/* Adds a link that is no joint's child. A second one is most often a misspelt name. */
static bool add_root(model *m, size_t joint_count, const char *place, const char *name) {
    if (model_find(m, name))
        return true;
    if (m->count > joint_count)
        return model_fail(m, place,
                          "two root links: neither \"%s\" nor \"%s\" (%s) is the child of a joint, "
                          "but a robot must be one tree",
                          name, m->entries[joint_count].frame.name, m->entries[joint_count].place);
    return model_add(m, place, &(ftree_frame){.name = name, .kind = FTREE_ROOT});
}

/* True if the links are all declared and form one tree, so that no macro needs to add any. */
static bool is_complete(const urdf_robot *r) {
    const model *m = r->model;
    for (size_t i = 0; i < m->count; i++) {
        const ftree_frame *frame = &m->entries[i].frame;
        if (!model_find(&r->links, frame->name) || !model_find(&r->links, frame->parent) ||
            (frame->joint.mimic && name_table_find(&r->joints, frame->joint.mimic) == MODEL_NONE))
            return false;
    }
    return r->links.count == m->count + 1;
}

static bool join_links(urdf_robot *r) {
    model *m = r->model;
    if (r->leftover && !is_complete(r))
        return xacro_refuse(m, r->leftover_place, r->leftover);
    size_t joint_count = m->count;
    if (r->links.count == 0)
        return model_fail(m, NULL, "the robot has no <link>");
    for (size_t i = 0; i < joint_count; i++) {
        const char *place = m->entries[i].place, *child = m->entries[i].frame.name;
        const char *parent = m->entries[i].frame.parent;
        if (!model_find(&r->links, child))
            model_warn(m, place, "the child link \"%s\" is not declared", child);
        if (model_find(&r->links, parent) || model_find(m, parent))
            continue;
        model_warn(m, place, "the parent link \"%s\" is not declared", parent);
        if (!add_root(m, joint_count, place, parent))
            return false;
    }
    for (size_t i = 0; i < r->links.count; i++)
        if (!add_root(m, joint_count, r->links.entries[i].place, r->links.entries[i].frame.name))
            return false;
    return true;
}

/* People lock a gripper by making its leading joint fixed. The joints that mimic it then become
 * independent. */
static void detach_mimics_of_fixed_joints(const urdf_robot *r) {
    model *m = r->model;
    for (size_t i = 0; i < m->count; i++) {
        ftree_joint *joint = &m->entries[i].frame.joint;
        size_t leader = joint->mimic ? name_table_find(&r->joints, joint->mimic) : MODEL_NONE;
        if (leader == MODEL_NONE || m->entries[leader].frame.kind == FTREE_JOINT)
            continue;
        model_warn(m, m->entries[i].place,
                   "it mimics \"%s\", which has no position, so it becomes an independent joint",
                   joint->mimic);
        joint->mimic = NULL;
    }
}

bool urdf_robot_end_element(urdf_robot *r) {
    if (r->depth != 1 || !r->in_joint)
        return true;
    r->in_joint = false;
    return end_joint(r);
}

bool urdf_robot_finish(urdf_robot *r) {
    if (!join_links(r))
        return false;
    detach_mimics_of_fixed_joints(r);
    return true;
}

void urdf_robot_clear(urdf_robot *r) {
    name_table_clear(&r->joints);
    model_clear(&r->links);
}
