/* The poses of many sources in one target at one time, with each link evaluated once. */
#ifndef CORE_TREE_READ_MEMO_H
#define CORE_TREE_READ_MEMO_H

#include "core/tree/read/path.h"

/* A source's junction is the first ancestor of the target that it reaches. An entry holds either a
 * node's pose in its junction, or the target's pose in one of its ancestors. The two are kept apart
 * so that, as in a single lookup, a link above the junction costs no precision. */
typedef struct memo_entry {
    union {
        ftree_transform transform;
        tree_fault fault;
    };
    path_summary summary;
    node_id id;
    uint32_t junction; /* in `target_poses`; for no target, the root itself */
    enum {
        MEMO_OPEN,
        MEMO_GOOD,
        MEMO_BAD_LINK,
        MEMO_NO_ROUTE
    } state;
} memo_entry;

typedef struct path_memo {
    tree_reader *reader;
    node_id target;
    route_end target_end;
    ARRAY(memo_entry) entries, target_poses;
    hash_index by_node;
} path_memo;

/* Starts over, at the reader's time. The memo must be zeroed before its first start. */
bool memo_start(path_memo *memo, tree_reader *reader, node_id target);
/* Works like path_evaluate. If every link has a pose, the summary is filled in even when their
 * product fails. */
bool memo_evaluate(path_memo *memo, node_id source, path_answer *answer);
void memo_free(path_memo *memo);

#endif
