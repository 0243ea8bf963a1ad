/* Runs the protocol's methods on a tree or a mirror, and packs the results as the daemon does. It
 * knows nothing of Python. */
#ifndef CLIENT_PYTHON_NATIVE_METHODS_H
#define CLIENT_PYTHON_NATIVE_METHODS_H

#include "proto/messages/request.h"

#include <frametree/mirror.h>

/* Points and poses go straight to the caller's arrays, and their bins in `result` are empty. */
typedef struct method_call {
    rpc_request *request; /* Its `timeout` is 0, since the waiting is done elsewhere. */
    ftree_pose *poses;    /* for `trajectory` */
    double timeout;
    bool may_wait; /* `lookup_many` then gives FTREE_PENDING for a source that a write could fix. */
    wire_buffer result;
    wire_buffer change; /* of an edit that reports one */
} method_call;

ftree_status method_run_on_tree(method_call *call, ftree_tree *tree, ftree_error *error);
ftree_status method_run_on_mirror(method_call *call, ftree_mirror *mirror, ftree_error *error);

/* These two append to the open_list that is their context. */
void list_name(void *list, const char *name);
void list_change(void *list, const ftree_change *change);

#endif
