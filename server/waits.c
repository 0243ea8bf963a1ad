#include "server/waits.h"

#include "core/base/error.h"
#include "server/reads.h"
#include "server/watch.h"

#define GRACE_SECONDS 2

static void evaluate(watcher *self, uint64_t now) {
    connection *link = self->link;
    wire_buffer *out = &link->out;
    size_t start = out->size;
    bool failed_before = out->failed;
    ftree_error error;
    rpc_pack_success(out, self->id);
    ftree_status status =
        reads_pack_result(link->server->tree, &self->request,
                          now < self->deadline ? READ_MAY_WAIT : READ_TIMED_OUT, out, &error);
    if (status != FTREE_OK && !failed_before)
        buffer_rewind(out, start);
    if (status == FTREE_PENDING)
        return;
    if (status != FTREE_OK)
        rpc_pack_failure(out, self->id, &error);
    watcher_close(self);
    /* Its session may have been staying open for this alone. */
    link->stalled |= link->input_ended;
}

static void release(watcher *self) {
    self->link->session.wait_count--;
    self->link->server->wait_count--;
}

static const watcher_type wait_type = {sizeof(watcher), connection_is_full, evaluate, release};

ftree_status call_read_or_wait(rpc_call *call) {
    connection *link = call->link;
    double timeout = call->request.lookup.timeout;
    ftree_status status =
        reads_pack_result(call->tree, &call->request, timeout > 0 ? READ_MAY_WAIT : READ_NOW,
                          call->out, &call->error);
    if (status != FTREE_PENDING)
        return status;
    if (link->session.wait_count >= link->server->settings->max_waits)
        return error_set(&call->error, FTREE_LIMIT, NULL,
                         "this connection has its limit of %zu requests waiting",
                         link->session.wait_count);
    watcher *self = watcher_open(call, &wait_type, &link->session.waits);
    if (!self)
        return error_no_memory(&call->error);
    self->id = call->message->id;
    self->deadline = uv_hrtime() + duration_nanoseconds(timeout);
    link->session.wait_count++;
    link->server->wait_count++;
    call->deferred = true;
    return FTREE_OK;
}

void waits_cut_short(connection *link) {
    uint64_t deadline = uv_hrtime() + GRACE_SECONDS * SECOND;
    for (list_node *at = link->session.waits.next; at != &link->session.waits; at = at->next) {
        watcher *each = container_of(at, watcher, in_session);
        if (each->deadline > deadline) {
            each->request.lookup.timeout -= duration_seconds(each->deadline - deadline);
            each->deadline = deadline;
            watcher_set_timer(each);
        }
    }
}
