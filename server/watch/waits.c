#include "server/watch/waits.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "server/base/counters.h"
#include "server/watch/watcher.h"

#define GRACE_SECONDS 2

typedef struct waiting_read {
    watcher watcher;
    read_fn *read;
} waiting_read;

static ftree_status answer(watcher *self, wire_buffer *out) {
    size_t start = out->size;
    bool failed_before = out->failed;
    ftree_error error;
    rpc_pack_success(out, self->id);
    ftree_status status =
        read_run(((waiting_read *)self)->read, self->client->server->tree, &self->request,
                 self->evaluated < self->deadline ? READ_MAY_WAIT : READ_TIMED_OUT, out, &error);
    if (status != FTREE_OK && !failed_before)
        buffer_rewind(out, start);
    if (status != FTREE_OK && status != FTREE_PENDING)
        rpc_pack_failure(out, self->id, &error);
    return status;
}

static void settle(watcher *self, ftree_status status, const ftree_error *failure) {
    session *client = self->client;
    if (status == FTREE_PENDING)
        return;
    counters_add_error(client->server->counters, self->request.method, status);
    if (failure)
        rpc_pack_failure(&client->conn.out, self->id, failure);
    watcher_close(self);
    /* If the input has ended, the session may have stayed open only for this wait. Stalling makes
     * it run again after the reply, so that it can end. */
    client->conn.stalled |= client->conn.input_ended;
}

static void release(watcher *self) {
    ASSERT(self->client->wait_count > 0 &&
           self->client->server->wait_count >= self->client->wait_count);
    self->client->wait_count--;
    self->client->server->wait_count--;
}

static const watcher_type wait_type = {
    sizeof(waiting_read), connection_is_full, answer, NULL, settle, release};

ftree_status wait_open(session *client, rpc_method method, const rpc_message *message,
                       read_fn *read, ftree_error *error) {
    ASSERT(message->type == RPC_REQUEST);
    if (client->wait_count >= client->server->settings->max_waits)
        return error_set(error, FTREE_LIMIT, NULL,
                         "this connection has reached its limit of %zu requests waiting; wait for "
                         "a reply, or raise the daemon's --max-waits",
                         client->wait_count);
    watcher *self = watcher_open(client, &wait_type, method, message, &client->waits);
    if (!self)
        return error_no_memory(error);
    ((waiting_read *)self)->read = read;
    self->id = message->id;
    self->deadline = uv_hrtime() + duration_nanoseconds(self->request.lookup.timeout);
    client->wait_count++;
    client->server->wait_count++;
    return FTREE_OK;
}

void waits_shorten(session *client) {
    uint64_t deadline = uv_hrtime() + GRACE_SECONDS * SECOND;
    for (list_node *at = client->waits.next; at != &client->waits; at = at->next) {
        watcher *each = container_of(at, watcher, in_session);
        if (each->deadline > deadline) {
            each->request.lookup.timeout -= duration_seconds(each->deadline - deadline);
            each->deadline = deadline;
            watcher_set_timer(each);
        }
    }
}
