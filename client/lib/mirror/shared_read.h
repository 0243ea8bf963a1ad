/* One attempt to answer a read from a side and its shared memory. It never waits. */
#ifndef CLIENT_LIB_MIRROR_SHARED_READ_H
#define CLIENT_LIB_MIRROR_SHARED_READ_H

#include "client/lib/mirror/local_window.h"
#include "core/tree/read/query.h"

/* A lookup or a prepared query. */
typedef struct mirror_lookup {
    lookup_scope scope;
    /* Gives the answer, or FTREE_PENDING if the subject has a `source` and the fast path declines.
     * It may be called several times, and only the last result counts. */
    ftree_status (*evaluate)(const struct mirror_lookup *self, query_subject subject,
                             ftree_error *error);
} mirror_lookup;

/* If it returns COPY_DONE, `*status` and `error` hold the answer. For `shape`, see
 * local_copy_window. */
copy_outcome shared_lookup(const mirror_side *side, copy_pool *pool, const mirror_lookup *lookup,
                           uint64_t *shape, ftree_status *status, ftree_error *error);

/* Evaluates `ftree_tree_lookup` as mirror_lookup asks. */
typedef struct single_lookup {
    mirror_lookup base;
    ftree_result *result;
} single_lookup;

ftree_status single_lookup_evaluate(const mirror_lookup *self, query_subject subject,
                                    ftree_error *error);

#endif
