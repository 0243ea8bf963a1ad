/* The poses of many sources in one target at one time, with each link evaluated once. */
#ifndef CORE_TREE_READ_MEMO_H
#define CORE_TREE_READ_MEMO_H

#include "core/tree/read/path.h"

/* A node's pose in its junction, the first of the target's ancestors that it reaches; or the
 * target's pose in one of those. The two are kept apart so that a link above the junction costs no
 * precision, just as in a single lookup. */
typedef struct memo_entry {
    union {
        ftree_transform transform;
        tree_fault fault;
    };
    path_notes notes;
    node_id id;
    uint32_t junction; /* in `rungs`; for no target, the root itself */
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
    ARRAY(memo_entry) entries, rungs;
    hash_index by_node;
} path_memo;

/* Starts over, at the reader's time. The memo must be zeroed before its first start. */
bool memo_start(path_memo *memo, tree_reader *reader, node_id target);
/* As path_evaluate. The notes are written if every link has a pose, even if their product fails. */
bool memo_evaluate(path_memo *memo, node_id source, path_answer *answer);
void memo_free(path_memo *memo);

#endif
