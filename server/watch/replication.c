#include "server/watch/replication.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/read/dependencies.h"
#include "proto/messages/frames.h"
#include "proto/messages/replica.h"
#include "proto/wire/rpc.h"
#include "server/shm/sharing.h"
#include "server/watch/stale.h"

/* An update is sent in chunks. Frames that change meanwhile are sent again in a further pass, and
 * each pass doubles the chunk, so that the update finishes even under constant writes. */
enum {
    ITERATION_NANOSECONDS = 1000000, /* No mirror gets a chunk once they have had this together. */
    BYTES_PER_SKIPPED_NODE = 4,      /* what skipping it counts as, towards the size of a chunk */
    FIRST_CHUNK = 256 << 10,
    LARGEST_CHUNK = 16 << 20,
    /* If the removed names take more bytes than this, they are sent without frames. This leaves
     * room for a chunk, and for the last frame that goes beyond it. */
    MAX_REMOVED_WITH_FRAMES = 4 << 20
};

typedef struct replication {
    session *client;
    list_node in_server;
    size_t bytes;   /* Its part of the session's `held_bytes`. */
    bool shared;    /* Its mirror takes the samples from shared memory. */
    uint64_t shape; /* If so, the shape of that memory that it was last sent. */

    /* A partial mirror has the names that it asked for, and the nodes of those frames and their
     * ancestors. */
    bool partial, members_changed;
    wire_buffer names; /* The names follow one another, each with its NUL. */
    hash_index name_hashes;
    node_set members;

    bool reset; /* Send everything again. This is also the fallback when memory runs out. */
    stale_set stale;
    size_t left_in_pass; /* The number of stale frames that the present pass has yet to take. */
    wire_buffer removed; /* The packed names of removed frames. */
    size_t removed_count, chunk;
    ARRAY(uint64_t) syncs; /* The ids of requests to answer once the mirror is current. */
} replication;

/* ---- What is to be sent ---- */

static void mark_stale(replication *self, node_id id, bool link, ftree_time from) {
    self->reset |= !stale_add(&self->stale, (stale_frame){id, link, from});
}

static void mark_removed(replication *self, const char *name) {
    pack_text(&self->removed, name);
    self->reset |= ++self->removed_count > MAX_ENTRIES || self->removed.failed;
}

static void wake_all(server *owner) {
    for (list_node *next; (next = list_pop(&owner->idle_replications));)
        list_append(&owner->replications, next);
}

void replication_wake(session *client) {
    if (client->replication)
        list_append(&client->server->replications, &client->replication->in_server);
}

void replication_notice(server *owner, node_id id, unsigned change, ftree_time from) {
    if (change != CHANGE_SAMPLES)
        wake_all(owner);
    for (list_node *at = owner->replications.next; at != &owner->replications; at = at->next) {
        replication *self = container_of(at, replication, in_server);
        bool member = !self->partial || node_set_has(&self->members, id);
        if (self->partial && change & CHANGE_ROUTE)
            self->members_changed |=
                member ||
                index_get(&self->name_hashes, node_at(owner->tree, id)->hash) != INDEX_NONE;
        if (self->reset || !member || (self->shared && change == CHANGE_SAMPLES))
            continue;
        if (is_frame(owner->tree, id))
            mark_stale(self, id, change & CHANGE_LINK, from);
        else
            mark_removed(self, name_of(owner->tree, id));
    }
}

static bool update_members(replication *self, const ftree_tree *tree) {
    node_set now = {0};
    bool done = true;
    for (size_t at = 0; done && at < self->names.size; at += strlen(self->names.data + at) + 1)
        done = node_set_add(&now, tree_find_frame(tree, self->names.data + at));
    done = done && dependencies_add_ancestors(tree, &now);
    for (size_t i = 0; i < now.ids.count; i++)
        if (!node_set_has(&self->members, now.ids.items[i]))
            mark_stale(self, now.ids.items[i], true, TIME_MIN);
    for (size_t i = 0; i < self->members.ids.count; i++) {
        node_id id = self->members.ids.items[i];
        if (!node_set_has(&now, id) && is_frame(tree, id))
            mark_removed(self, name_of(tree, id));
    }
    node_set_free(&self->members);
    self->members = now;
    self->members_changed = false;
    return done;
}

/* Marks every frame of the mirror as stale. Returns false if memory has run out. */
static bool restart(replication *self, const ftree_tree *tree) {
    stale_clear(&self->stale);
    buffer_free(&self->removed);
    node_set_free(&self->members);
    self->removed_count = 0;
    self->reset = false;
    self->left_in_pass = 0;
    self->stale.range_end = self->partial ? 0 : (node_id)tree->nodes.count;
    return (!self->partial || update_members(self, tree)) && !self->reset;
}

/* ---- Sending ---- */

static void pack_frames(replication *self, const ftree_tree *tree, size_t room, wire_buffer *out) {
    open_list frames = open_array(out);
    for (size_t skipped = 0; stale_count(&self->stale) > 0 && frames.count < MAX_ENTRIES &&
                             out->size - frames.header + skipped < room;) {
        stale_frame frame = stale_take(&self->stale);
        self->left_in_pass -= self->left_in_pass > 0;
        if (!is_frame(tree, frame.id) ||
            (self->partial && !node_set_has(&self->members, frame.id))) {
            skipped += BYTES_PER_SKIPPED_NODE;
            continue;
        }
        if (self->shared)
            replica_pack_shared(list_item(&frames), tree, frame.id,
                                sharing_slot(self->client->server, frame.id));
        else
            replica_pack(list_item(&frames), tree, frame.id, frame.link, frame.from);
    }
    list_close(&frames);
}

static void pack_changes(replication *self, bool reset) {
    ASSERT(self->chunk <= LARGEST_CHUNK);
    if (self->left_in_pass == 0)
        self->left_in_pass = stale_count(&self->stale);
    const ftree_tree *tree = self->client->server->tree;
    size_t room = self->removed.size > MAX_REMOVED_WITH_FRAMES ? 0 : self->chunk;
    wire_buffer *out = &self->client->conn.out;
    rpc_pack_notification(out, "changes");
    pack_array(out, 1);
    open_list map = open_record(out);
    pack_int(list_key(&map, "clock"), tree_now(tree));
    self->shape = sharing_shape(self->client->server);
    if (self->shared)
        pack_uint(list_key(&map, "shape"), self->shape);
    if (reset)
        pack_bool(list_key(&map, "reset"), true);
    if (self->removed_count > 0) {
        pack_array(list_key(&map, "removed"), self->removed_count);
        buffer_append(out, self->removed.data, self->removed.size);
        buffer_free(&self->removed);
        self->removed_count = 0;
    }
    pack_frames(self, tree, room, list_key(&map, "frames"));
    if (stale_count(&self->stale) > 0) {
        pack_bool(list_key(&map, "more"), true);
        self->chunk *= self->left_in_pass == 0 && self->chunk < LARGEST_CHUNK ? 2 : 1;
    } else {
        stale_clear(&self->stale);
        self->chunk = FIRST_CHUNK;
    }
    list_close(&map);
}

static void count_bytes(replication *self) {
    size_t slots = (size_t)self->name_hashes.capacity + self->members.positions.capacity +
                   self->members.ids.capacity;
    size_t bytes = stale_bytes(&self->stale) + slots * sizeof(index_slot) + self->names.capacity +
                   self->removed.capacity;
    self->client->held_bytes += bytes - self->bytes;
    self->bytes = bytes;
}

static bool has_changes(const replication *self) {
    return self->reset || self->members_changed || stale_count(&self->stale) > 0 ||
           self->removed_count > 0 ||
           (self->shared && self->shape != sharing_shape(self->client->server));
}

static void send_due(replication *self) {
    ASSERT(self->client->conn.state == CONNECTION_OPEN);
    session *client = self->client;
    const ftree_tree *tree = client->server->tree;
    if (has_changes(self) && !connection_is_behind(&client->conn)) {
        bool ready = self->reset || !self->members_changed || update_members(self, tree);
        bool reset = self->reset;
        if (ready && (!reset || restart(self, tree)))
            pack_changes(self, reset);
        else
            client->conn.out.failed = true;
    }
    client->conn.stalled |= has_changes(self);
    for (size_t i = 0; !has_changes(self) && i < self->syncs.count; i++) {
        rpc_pack_success(&client->conn.out, self->syncs.items[i]);
        pack_nil(&client->conn.out);
    }
    self->syncs.count = has_changes(self) ? self->syncs.count : 0;
    count_bytes(self);
    connection_schedule_flush(&client->conn);
}

bool replication_send(server *owner) {
    if (owner->idle_shape != sharing_shape(owner))
        wake_all(owner);
    owner->idle_shape = sharing_shape(owner);
    uint64_t end = 0;
    for (list_node *at = owner->replications.next; at != &owner->replications;) {
        replication *self = container_of(at, replication, in_server);
        at = at->next;
        self->reset |= self->shared != session_is_reader(self->client);
        self->shared = session_is_reader(self->client);
        if (has_changes(self) || self->syncs.count > 0) {
            uint64_t now = uv_hrtime();
            end = end ? end : now + ITERATION_NANOSECONDS;
            if (now > end && !owner->stopping) {
                list_append(&self->in_server, &owner->replications); /* It goes first next time. */
                return true;
            }
            send_due(self);
        }
        if (self->shared && !has_changes(self))
            list_append(&owner->idle_replications, &self->in_server);
    }
    return false;
}

/* ---- Lifetime ---- */

void replication_close(session *client) {
    replication *self = client->replication;
    if (!self)
        return;
    client->replication = NULL;
    ASSERT(self->client == client && self->bytes <= client->held_bytes);
    client->held_bytes -= self->bytes;
    list_remove(&self->in_server);
    stale_clear(&self->stale);
    buffer_free(&self->names);
    buffer_free(&self->removed);
    index_free(&self->name_hashes);
    node_set_free(&self->members);
    free(self->syncs.items);
    free(self);
}

static ftree_status add_name(replication *self, const char *name, ftree_error *error) {
    if (name_check(name, "frame", error) != FTREE_OK)
        return FTREE_INVALID;
    uint32_t hash = tree_hash(self->client->server->tree, name);
    buffer_append(&self->names, name, strlen(name) + 1);
    bool added = index_get(&self->name_hashes, hash) == 0 || index_put(&self->name_hashes, hash, 0);
    return added && !self->names.failed ? FTREE_OK : error_no_memory(error);
}

ftree_status replication_open(session *client, const char *const *names, size_t count,
                              ftree_error *error) {
    if (client->replication)
        return error_set(error, FTREE_LIMIT, NULL,
                         "this connection already feeds a mirror; open another connection");
    replication *self = client->replication = malloc(sizeof *self);
    if (!self)
        return error_no_memory(error);
    *self = (replication){.client = client, .partial = names, .reset = true, .chunk = FIRST_CHUNK};
    list_init(&self->in_server);
    list_append(&client->server->replications, &self->in_server);

    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < count && status == FTREE_OK; i++)
        status = add_name(self, name_trim(names[i]), error);
    if (status != FTREE_OK)
        replication_close(client);
    return status;
}

ftree_status replication_sync(session *client, uint64_t id, ftree_error *error) {
    replication *self = client->replication;
    if (!self)
        return error_set(error, FTREE_INVALID, NULL, "call 'mirror' first");
    if (self->syncs.count >= client->server->settings->max_waits)
        return error_set(error, FTREE_LIMIT, NULL,
                         "this connection has reached its limit of %zu requests waiting; wait for "
                         "a reply, or raise the daemon's --max-waits",
                         self->syncs.count);
    replication_wake(client);
    return array_push(&self->syncs, id) ? FTREE_OK : error_no_memory(error);
}
