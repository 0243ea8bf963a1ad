#include "core/tree/storage/mimics.h"

/* Iterates over the frames of all joints. Start with a `*slot` of 0. */
static node_id next_joint(const ftree_tree *tree, uint32_t *slot) {
    while (*slot < tree->by_joint.capacity) {
        node_id id = tree->by_joint.slots[(*slot)++].value;
        if (id != NO_NODE)
            return id;
    }
    return NO_NODE;
}

/* Iterates over the direct and indirect followers of `top`, each leader before its followers. */
static node_id next_follower(const ftree_tree *tree, node_id top, node_id id) {
    if (joint_of(tree, id)->first_follower != NO_NODE)
        return joint_of(tree, id)->first_follower;
    for (; id != top; id = joint_of(tree, id)->leader)
        if (joint_of(tree, id)->next_follower != NO_NODE)
            return joint_of(tree, id)->next_follower;
    return NO_NODE;
}

static void set_rest_positions(ftree_tree *tree, node_id top, uint64_t placed) {
    for (node_id id = top; id != NO_NODE; id = next_follower(tree, top, id)) {
        tree_joint *joint = joint_of(tree, id);
        if (id != top) {
            const tree_joint *leader = joint_of(tree, joint->leader);
            joint->rest_position = mimic_position(joint, leader->rest_position);
            joint->driver = top;
            joint->gear_ratio =
                joint->definition.multiplier * (joint->leader == top ? 1 : leader->gear_ratio);
            /* A continuous mimic may have been given wrapped positions, so any step may hide a
             * turn. */
            joint->plain_step = joint->definition.type == FTREE_CONTINUOUS
                                    ? -1
                                    : ALMOST_PI * fabs(joint->gear_ratio);
        }
        node_at(tree, id)->mark = placed;
    }
}

node_id mimics_link(ftree_tree *tree) {
    tree->mimics_are_stale = false;
    node_id id;
    for (uint32_t slot = 0; (id = next_joint(tree, &slot)) != NO_NODE;)
        joint_forget_mimics(joint_of(tree, id));

    for (uint32_t slot = 0; (id = next_joint(tree, &slot)) != NO_NODE;) {
        tree_joint *joint = joint_of(tree, id);
        if (!joint->definition.mimic)
            continue;
        joint->leader = tree_find_joint(tree, joint->definition.mimic, NO_NODE);
        if (joint->leader == NO_NODE)
            return id;
        joint->next_follower = joint_of(tree, joint->leader)->first_follower;
        joint_of(tree, joint->leader)->first_follower = id;
    }

    uint64_t placed = tree_new_mark(tree);
    for (uint32_t slot = 0; (id = next_joint(tree, &slot)) != NO_NODE;)
        if (!joint_of(tree, id)->definition.mimic)
            set_rest_positions(tree, id, placed);
    for (uint32_t slot = 0; (id = next_joint(tree, &slot)) != NO_NODE;)
        if (node_at(tree, id)->mark != placed)
            return id;
    return NO_NODE;
}

void mimics_notify(ftree_tree *tree) {
    node_id id;
    for (uint32_t slot = 0; (id = next_joint(tree, &slot)) != NO_NODE;)
        if (joint_of(tree, id)->definition.mimic && link_of(tree, id)->motion->history.count == 0)
            tree_notify(tree, id, CHANGE_LINK, TIME_MAX);
}
