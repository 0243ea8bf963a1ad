#include "server/methods/stage.h"

#include "core/base/error.h"
#include "server/work/thread.h"

#include <inttypes.h>

typedef struct staged_frames {
    wire_buffer frames; /* an array of ftree_frame */
    size_t count;
    msgpack_zone names;
    size_t name_bytes;
} staged_frames;

void stage_drop(session *client) {
    staged_frames *self = client->staged;
    if (!self)
        return;
    client->staged = NULL;
    client->server->staged_count -= self->count;
    tasks_free_buffer(client->server, &self->frames);
    tasks_free_zone(client->server, &self->names, self->name_bytes);
    free(self);
}

static staged_frames *create(void) {
    staged_frames *self = calloc(1, sizeof *self);
    if (self && msgpack_zone_init(&self->names, MSGPACK_ZONE_CHUNK_SIZE))
        return self;
    free(self);
    return NULL;
}

/* Replaces the name with a copy. A name that is too long is refused now, to bound the memory. */
static ftree_status keep_name(staged_frames *self, const char **name, ftree_error *error) {
    if (!*name)
        return FTREE_OK;
    const char *trimmed = name_trim(*name);
    size_t size = strlen(trimmed) + 1;
    if (size > FTREE_NAME_MAX + 1)
        return name_check(trimmed, "name", error);
    char *copy = msgpack_zone_malloc_no_align(&self->names, size);
    if (!copy)
        return error_no_memory(error);
    *name = memcpy(copy, trimmed, size);
    self->name_bytes += size;
    return FTREE_OK;
}

static ftree_status keep_frame(staged_frames *self, ftree_frame frame, ftree_error *error) {
    const char **names[] = {&frame.name,       &frame.parent,      &frame.rest_parent,
                            &frame.joint.name, &frame.joint.mimic, NULL};
    ftree_status status = FTREE_OK;
    for (const char ***name = names; *name && status == FTREE_OK; name++)
        status = keep_name(self, *name, error);
    buffer_append(&self->frames, &frame, sizeof frame);
    return self->frames.failed ? error_no_memory(error) : status;
}

static ftree_status add_frames(rpc_call *call) {
    const rpc_request *request = &call->request;
    session *client = call->client;
    server *owner = client->server;
    size_t kept = client->staged ? client->staged->count : 0;
    if (request->staged != kept)
        return error_set(&call->error, FTREE_INVALID, NULL,
                         "'staged' is %" PRIu64 ", but this connection has staged %zu frames; an "
                         "earlier 'stage' was refused or lost, so send all the frames again",
                         request->staged, kept);
    if (owner->staged_count + request->count > owner->tree->options.max_frames)
        return error_set(&call->error, FTREE_LIMIT, NULL,
                         "that would stage %zu frames in the daemon; the limit is %zu; send fewer, "
                         "or raise its --max-frames",
                         owner->staged_count + request->count, owner->tree->options.max_frames);
    if (!client->staged && !(client->staged = create()))
        return error_no_memory(&call->error);
    client->staged->count += request->count;
    owner->staged_count += request->count;
    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < request->count && status == FTREE_OK; i++) {
        tree_yield(call->tree);
        status = keep_frame(client->staged, request->frames[i], &call->error);
    }
    return status;
}

ftree_status call_stage(rpc_call *call) {
    if (call->request.staged == 0)
        stage_drop(call->client);
    ftree_status status = add_frames(call);
    if (status != FTREE_OK)
        stage_drop(call->client);
    pack_nil(call->out);
    return status;
}

ftree_status stage_join(rpc_call *call) {
    if (call->request.staged == 0)
        return FTREE_OK;
    ftree_status status = add_frames(call);
    if (status == FTREE_OK) {
        call->request.frames = (const ftree_frame *)call->client->staged->frames.data;
        call->request.count = call->client->staged->count;
    }
    return status;
}
