/* The inside of a prepared query, for those who run one on something other than a plain tree. */
#ifndef CORE_TREE_READ_QUERY_H
#define CORE_TREE_READ_QUERY_H

#include "core/tree/read/reader.h"

#include <frametree/query.h>

/* What ftree_query_read calls. It finds the tree to read, and passes it to query_evaluate. */
typedef ftree_status query_read_fn(void *owner, ftree_query *query,
                                   const ftree_lookup_options *options, ftree_pose *poses,
                                   ftree_query_info *info, ftree_error *error);

ftree_status query_create(const char *target, const char *const *sources, size_t count,
                          query_read_fn *read, void *owner, ftree_query **query,
                          ftree_error *error);

/* Lends the query's names, and returns the number of sources. `*target` may be NULL. */
size_t query_names(const ftree_query *query, const char **target, const char *const **sources);

/* What a query reads. Trees with the same `generation` and shape version must have the same nodes.
 */
typedef struct query_subject {
    const ftree_tree *tree;
    uint64_t generation;
    const history_source *source; /* may be NULL */
} query_subject;

/* With a `source` of samples, only the fast path can answer, and the rest is FTREE_PENDING. */
ftree_status query_evaluate(ftree_query *query, query_subject subject,
                            const ftree_lookup_options *options, ftree_pose *poses,
                            ftree_query_info *info, ftree_error *error);

#endif
