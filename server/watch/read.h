/* Runs one read, and decides whether it must wait. A handler and its wait share this. */
#ifndef SERVER_WATCH_READ_H
#define SERVER_WATCH_READ_H

#include "core/tree/storage/nodes.h"
#include "proto/messages/request.h"
#include "proto/messages/waiting.h"
#include "proto/wire/limits.h"

enum {
    RESULT_BYTES = MAX_MESSAGE_BYTES - 16 /* The rest is for the RPC envelope. */
};

/* What to do with an error that a later write could fix. */
typedef enum wait_mode {
    READ_NOW,      /* Return it. */
    READ_MAY_WAIT, /* Return FTREE_PENDING. */
    READ_TIMED_OUT /* Return FTREE_TIMEOUT, with the error as its cause. */
} wait_mode;

/* Appends the result of one method to `out`. Only a method with several answers needs `mode`.
 *
 * Even if it succeeds, it may leave an error that explains why a part of the answer is missing or
 * is only a restored sample. The past on disk may then give a better one. */
typedef ftree_status read_fn(const ftree_tree *tree, const rpc_request *request, wait_mode mode,
                             wire_buffer *out, ftree_error *error);

/* Calls `read`, and applies `mode` and the limit on the size of a reply. On failure, the caller
 * must discard what was appended. */
ftree_status read_run(read_fn *read, const ftree_tree *tree, const rpc_request *request,
                      wait_mode mode, wire_buffer *out, ftree_error *error);

#endif
