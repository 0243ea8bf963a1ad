#include "server/shm/sharing.h"

#include "core/base/error.h"
#include "proto/shm/slot_write.h"

#include <errno.h>

enum {
    HEARTBEAT_MILLISECONDS = 200,
    SLICE_ROWS = 10000 /* The first copy takes about this many samples or nodes at a time. */
};

typedef struct shared_node {
    uint64_t slot;
    bool changed;
    ftree_time from; /* if it has changed, the first instant that has */
} shared_node;

typedef struct sharing {
    segment_writer segment;
    ARRAY(shared_node) nodes; /* by node_id */
    ARRAY(node_id) changed;
    node_id uncopied; /* The first copy has yet to reach this node. NO_NODE once it is whole. */
    bool out_of_memory;
    list_node readers;
    uv_timer_t heartbeat;
} sharing;

/* ---- Lifetime ---- */

static void on_closed(uv_handle_t *handle) {
    free(handle->data);
}

static void stop(server *owner) {
    sharing *self = owner->sharing;
    ASSERT(list_is_empty(&self->readers));
    owner->sharing = NULL;
    segment_destroy(&self->segment);
    free(self->nodes.items);
    free(self->changed.items);
    uv_close((uv_handle_t *)&self->heartbeat, on_closed);
}

static void beat(uv_timer_t *timer) {
    sharing *self = timer->data;
    segment_header_of(&self->segment)->heartbeat = (ftree_time)uv_hrtime();
}

/* A ring is up to twice its history, and the rings that it has outgrown take as much again. */
static size_t segment_limit(const server_settings *settings) {
    return (size_t)fmin(4.0 * (double)settings->max_history_bytes + (64 << 20), SIZE_MAX / 4.0);
}

/* Returns false and sets errno on failure. */
static bool start(server *owner) {
    sharing *self = owner->sharing = calloc(1, sizeof *self);
    if (!self)
        return false;
    list_init(&self->readers);
    uv_timer_init(&owner->loop, &self->heartbeat);
    self->heartbeat.data = self;
    if (segment_create(&self->segment, segment_limit(owner->settings)))
        return uv_timer_start(&self->heartbeat, beat, 0, HEARTBEAT_MILLISECONDS) == 0;
    int cause = errno;
    stop(owner);
    errno = cause;
    return false;
}

void sharing_leave(session *client) {
    if (!session_is_reader(client))
        return;
    client->conn.descriptor = -1;
    list_remove(&client->in_readers);
    if (list_is_empty(&client->server->sharing->readers))
        stop(client->server);
}

/* ---- Changes ---- */

static bool add_nodes_up_to(sharing *self, node_id id) {
    while (self->nodes.count <= id)
        if (!array_push(&self->nodes, (shared_node){0}))
            return false;
    return true;
}

static bool mark_changed(sharing *self, node_id id, ftree_time from) {
    if (!add_nodes_up_to(self, id))
        return false;
    shared_node *node = &self->nodes.items[id];
    bool listed = node->changed;
    node->from = listed && node->from < from ? node->from : from;
    node->changed = true;
    return listed || array_push(&self->changed, id);
}

void sharing_notice(server *owner, node_id id, unsigned change, ftree_time from) {
    sharing *self = owner->sharing;
    if (!self)
        return;
    if (change != CHANGE_SAMPLES)
        segment_reshape(&self->segment, name_of(owner->tree, id));
    self->out_of_memory |= id < self->uncopied && !mark_changed(self, id, from);
}

static bool write_changes(sharing *self, const ftree_tree *tree) {
    errno = ENOMEM;
    if (self->out_of_memory)
        return false;
    for (size_t i = 0; i < self->changed.count; i++) {
        shared_node *node = &self->nodes.items[self->changed.items[i]];
        const tree_motion *motion = link_of(tree, self->changed.items[i])->motion;
        node->changed = false;
        if (motion ? !slot_write(&self->segment, &node->slot, motion, node->from)
                   : !slot_free(&self->segment, &node->slot))
            return false;
    }
    self->changed.count = 0;
    segment_commit(&self->segment);
    return true;
}

void sharing_abandon(server *owner) {
    sharing *self = owner->sharing;
    if (self)
        segment_abandon(&self->segment);
    while (owner->sharing)
        sharing_leave(container_of(self->readers.next, session, in_readers));
}

void sharing_commit(server *owner) {
    sharing *self = owner->sharing;
    if (!self || (self->changed.count == 0 && !self->out_of_memory))
        return;
    ASSERT(owner->tree->batch != BATCH_OPEN);
    if (write_changes(self, owner->tree))
        return;
    log_limited(&owner->connection_log,
                "cannot grow the shared memory, so mirrors now get samples over their sockets: %s",
                strerror(errno));
    sharing_abandon(owner);
}

/* ---- Joining ---- */

static void mark_next_slice(sharing *self, const ftree_tree *tree) {
    for (size_t rows = 0; rows < SLICE_ROWS && self->uncopied < tree->nodes.count; rows++) {
        node_id id = self->uncopied++;
        const tree_motion *motion = link_of(tree, id)->motion;
        self->out_of_memory |=
            !(motion ? mark_changed(self, id, TIME_MIN) : add_nodes_up_to(self, id));
        rows += motion ? motion->history.count + 4 : 0;
    }
    if (self->uncopied >= tree->nodes.count)
        self->uncopied = NO_NODE;
}

ftree_status sharing_join(session *client, ftree_error *error) {
    server *owner = client->server;
    if (client->conn.socket.handle.type != UV_NAMED_PIPE)
        return error_set(error, FTREE_INVALID, NULL, "shared memory needs a Unix socket");
    if (client->was_reader || client->replication)
        return error_set(error, FTREE_INVALID, NULL, "call 'mirror_share' once, before 'mirror'");
    if (!owner->sharing && !start(owner))
        return error_set(error, FTREE_LIMIT, NULL, "cannot make shared memory: %s",
                         strerror(errno));
    sharing *self = owner->sharing;
    list_append(&self->readers, &client->in_readers);
    mark_next_slice(self, owner->tree);
    if (!write_changes(self, owner->tree)) {
        error_format(error, FTREE_LIMIT, NULL, "cannot make shared memory: %s", strerror(errno));
        sharing_abandon(owner);
        return FTREE_LIMIT;
    }
    if (self->uncopied != NO_NODE)
        return FTREE_PENDING;
    client->was_reader = true;
    client->conn.descriptor = self->segment.fd;
    return FTREE_OK;
}

uint64_t sharing_shape(const server *owner) {
    return owner->sharing ? owner->sharing->segment.shape : 0;
}

uint64_t sharing_slot(const server *owner, node_id id) {
    const sharing *self = owner->sharing;
    return id < self->nodes.count ? self->nodes.items[id].slot : 0;
}
