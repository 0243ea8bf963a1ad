#include "client/formats/models/urdf/joint.h"

#include "client/formats/models/urdf/attribute.h"

#include <stdio.h>
#include <string.h>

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
    const char *type = joint->place ? urdf_required(m, joint->place, element, "type") : NULL;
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
