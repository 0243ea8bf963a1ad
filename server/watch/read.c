#include "server/watch/read.h"

#include "core/base/error.h"

ftree_status read_run(read_fn *read, const ftree_tree *tree, const rpc_request *request,
                      wait_mode mode, wire_buffer *out, ftree_error *error) {
    size_t start = out->size;
    ftree_status status = read(tree, request, mode, out, error);
    if (status == FTREE_OK && out->failed)
        return error_no_memory(error);
    if (status == FTREE_OK && out->size - start > RESULT_BYTES)
        return error_set(
            error, FTREE_LIMIT, NULL,
            "the reply would be over the limit of %d MiB for a message; ask for less at a time",
            MAX_MESSAGE_BYTES >> 20);
    if (mode == READ_NOW || !write_can_fix(status))
        return status;
    if (mode == READ_MAY_WAIT)
        return FTREE_PENDING;
    explain_timeout(request->lookup.timeout, error, error);
    return FTREE_TIMEOUT;
}
