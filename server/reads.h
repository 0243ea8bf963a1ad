/* The results of reads, straight from the tree into a reply. */
#ifndef SERVER_READS_H
#define SERVER_READS_H

#include "server/methods.h"

typedef enum read_patience {
    READ_NOW,
    READ_MAY_WAIT, /* FTREE_PENDING while a write could still mend the answer */
    READ_TIMED_OUT /* such an answer is FTREE_TIMEOUT */
} read_patience;

/* For `lookup`, `lookup_many`, `trajectory`, `transform` and `velocity`. On failure the caller
 * takes back what was appended. */
ftree_status reads_pack_result(const ftree_tree *tree, const rpc_request *request,
                               read_patience patience, wire_buffer *out, ftree_error *error);

ftree_status call_frames(rpc_call *call);

#endif
