#include "server/methods/heavy.h"

#include "core/base/error.h"
#include "server/work/cost.h"
#include "server/work/hang_up.h"
#include "server/work/held.h"

static void work(void *context, job_result *result) {
    held_message *held = context;
    rpc_call call = {.client = held->client,
                     .tree = held->server->tree,
                     .message = &held->message,
                     .request = held->request,
                     .out = &result->parts[JOB_OUTPUT]};
    rpc_pack_success(call.out, held->message.id);
    result->status = held->read(&call);
    result->error = call.error;
    if (result->status != FTREE_OK)
        buffer_free(call.out);
}

static void done(void *context, job_result *result) {
    held_message *held = context;
    held->job = NULL;
    held->answered = true;
    held->read_status = result->status;
    held->error = result->error;
    list_append(&held->server->connections.runnable, &held->client->conn.in_queue);
}

static ftree_status start_job(rpc_call *call, method_handler *read) {
    held_message *held = held_keep(call->client, call->request.method, call->message);
    if (!held || !(held->job = job_add(call->client, work, done, held)))
        return error_no_memory(&call->error);
    held->read = read;
    hang_up_watch(call->client);
    call->paused = true;
    return FTREE_PENDING;
}

ftree_status heavy_pause(rpc_call *call) {
    list_append(&call->client->server->connections.runnable, &call->client->conn.in_queue);
    call->paused = true;
    return FTREE_PENDING;
}

ftree_status heavy_run(rpc_call *call, method_handler *read, uint64_t cost) {
    server *owner = call->client->server;
    held_message *held = call->client->held;
    if (held && held->answered) {
        call->deferred = held->read_status == FTREE_OK;
        call->error = held->error;
        return held->read_status;
    }
    if (cost <= TRIVIAL_COST)
        return read(call);
    call->client->cheap_calls = 0;
    if (cost > HEAVY_COST)
        return start_job(call, read);
    if (owner->read_time >= HEAVY_COST)
        return heavy_pause(call);
    uint64_t began = uv_hrtime();
    ftree_status status = read(call);
    owner->read_time += uv_hrtime() - began;
    return status;
}
