#include "core/tree/storage/yield.h"

enum {
    MAX_DEPTH = 1024
};

static bool is_settled(const ftree_tree *tree, node_id id, bool timed) {
    const tree_link *link = link_of(tree, id);
    if (node_at(tree, id)->changing_in == tree->yield.writes_ended + 1)
        return false;
    /* At another instant the frame may have another parent, and a mimic joint reads its leader. */
    if (timed && motion_changes_parent(link->motion))
        return false;
    return link->kind != FTREE_JOINT || !joint_of(tree, id)->definition.mimic ||
           !tree->yield.changes_joints;
}

bool yield_can_read(const ftree_tree *tree, const char *frame, bool timed) {
    node_id id = tree_find_frame(tree, name_trim(frame));
    for (int depth = 0; id != NO_NODE && depth < MAX_DEPTH && is_settled(tree, id, timed); depth++)
        if ((id = link_of(tree, id)->parent) == NO_NODE)
            return true;
    return false;
}
