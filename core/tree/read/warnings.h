/* Decides what looks wrong with a moving frame. Every tool shows these same warnings. */
#ifndef CORE_TREE_READ_WARNINGS_H
#define CORE_TREE_READ_WARNINGS_H

#include "core/tree/read/clocks.h"

enum {
    WARNING_KINDS = 8,
    EVIDENCE_SIZE = 768
};

typedef struct frame_warnings {
    ftree_warning items[WARNING_KINDS];
    size_t count;
    char evidence[WARNING_KINDS][EVIDENCE_SIZE];
} frame_warnings;

/* `info` describes the frame, and is complete but for its warnings. */
void warnings_find(const ftree_tree *tree, node_id id, const ftree_frame_info *info,
                   clock_survey *clocks, ftree_time now, frame_warnings *warnings);

#endif
