#include "core/base/error.h"
#include "core/tree/storage/nodes.h"
#include "core/tree/write/staging.h"

#include <stdlib.h>

ftree_status ftree_tree_create(const ftree_tree_options *options, ftree_tree **tree,
                               ftree_error *error) {
    *tree = NULL;
    ftree_tree_options chosen = options ? *options : (ftree_tree_options){0};
    if (!(chosen.history >= 0 && chosen.history <= 1e9))
        return error_set(error, FTREE_INVALID, NULL, "'history' must be from 0 to 1e9 seconds");
    chosen.history = chosen.history > 0 ? chosen.history : 10;
    chosen.max_frames = chosen.max_frames ? chosen.max_frames : 2000000;
    chosen.max_history_bytes = chosen.max_history_bytes ? chosen.max_history_bytes : 1U << 30;

    ftree_tree *made = malloc(sizeof *made);
    tree_staging *staging = calloc(1, sizeof *staging);
    if (!made || !staging) {
        free(made);
        free(staging);
        return error_no_memory(error);
    }
    *made = (ftree_tree){.hash_seed = chosen.hash_seed,
                         .first_free = NO_NODE,
                         .history_length = duration_nanoseconds(chosen.history),
                         .options = chosen,
                         .expiry.not_before = TIME_MIN,
                         .staging = staging};
    *tree = made;
    return error_none(error);
}

void ftree_tree_destroy(ftree_tree *tree) {
    if (!tree)
        return;
    for (node_id id = 0; id < tree->nodes.count; id++) {
        motion_destroy(link_of(tree, id)->motion);
        free(node_at(tree, id)->name);
    }
    free(tree->nodes.items);
    free(tree->undo_log.items);
    free(tree->expiry.frames.items);
    index_free(&tree->by_name);
    index_free(&tree->by_joint);
    staging_destroy(tree->staging);
    free(tree);
}
