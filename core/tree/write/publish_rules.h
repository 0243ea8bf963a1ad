/* The rules for the definitions that `publish` changes: locks, revisions and expiry. */
#ifndef CORE_TREE_WRITE_PUBLISH_RULES_H
#define CORE_TREE_WRITE_PUBLISH_RULES_H

#include "core/tree/storage/nodes.h"

/* Checks the options, and gives their `ttl` in nanoseconds, or 0 for none. */
ftree_status publish_check_options(const ftree_tree *tree, const ftree_write_options *options,
                                   ftree_time *ttl, ftree_error *error);
/* Applies the rules to the entries of the undo log from `start` on. */
ftree_status publish_apply_rules(ftree_tree *tree, size_t start, ftree_time ttl, bool imported,
                                 ftree_error *error);
/* Gives the `ttl` to each frame of the staged samples that expires. */
void publish_renew(ftree_tree *tree, ftree_time ttl);

#endif
