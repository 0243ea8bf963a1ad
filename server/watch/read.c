#include "server/watch/read.h"

#include "core/base/error.h"

bool write_can_fix(ftree_status status) {
    return status == FTREE_UNKNOWN_FRAME || status == FTREE_DISCONNECTED ||
           status == FTREE_NO_DATA || status == FTREE_TOO_NEW || status == FTREE_STALE;
}

void explain_timeout(const rpc_request *request, const ftree_error *cause, ftree_error *error) {
    ftree_error timeout;
    error_format(&timeout, FTREE_TIMEOUT, NULL, "no answer after waiting %g s: %s",
                 request->lookup.timeout, cause->message);
    *error = *cause;
    error->cause = error->status;
    error->status = FTREE_TIMEOUT;
    memcpy(error->message, timeout.message, sizeof timeout.message);
}

ftree_status read_run(read_fn *read, const ftree_tree *tree, const rpc_request *request,
                      wait_mode mode, wire_buffer *out, ftree_error *error) {
    size_t start = out->size;
    ftree_status status = read(tree, request, mode, out, error);
    if (status == FTREE_OK && out->failed)
        return error_no_memory(error);
    if (status == FTREE_OK && out->size - start > RESULT_BYTES)
        return error_set(error, FTREE_LIMIT, NULL,
                         "the reply would be over the %d MiB that a message holds; ask for less at "
                         "a time",
                         MAX_MESSAGE_BYTES >> 20);
    if (mode == READ_NOW || !write_can_fix(status))
        return status;
    if (mode == READ_MAY_WAIT)
        return FTREE_PENDING;
    explain_timeout(request, error, error);
    return FTREE_TIMEOUT;
}
