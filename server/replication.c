#include "server/replication.h"

#include "core/base/error.h"
#include "core/tree/read/dependencies.h"
#include "proto/messages/frames.h"
#include "proto/messages/replica.h"

/* Of one notification. It doubles while an update goes on, so as to outrun any writer. */
enum {
    FIRST_CHUNK = 256 << 10,
    LARGEST_CHUNK = 16 << 20,
    /* Of removed names, to leave room for a chunk and for the frame that overshoots it. */
    SHARED_MESSAGE = 4 << 20
};

typedef struct stale_frame {
    node_id id;
    bool link;
    ftree_time from;
} stale_frame;

typedef struct feed {
    connection *link;
    list_node in_server;
    size_t bytes; /* its part of the session's `held_bytes` */

    /* Of a mirror of some frames only: their names, and the nodes that they stand on. */
    bool partial, members_changed;
    wire_buffer names; /* one after the other, each with its NUL */
    hash_index name_hashes;
    node_set members;

    bool reset; /* also the way out when memory runs short */
    ARRAY(stale_frame) stale;
    size_t sent; /* of `stale` */
    hash_index stale_by_node;
    wire_buffer removed; /* packed names */
    size_t removed_count, chunk;
    ARRAY(uint64_t) syncs; /* requests to answer once the mirror is current */
} feed;

/* ---- What is to be sent ---- */

static void mark_stale(feed *self, node_id id, bool link, ftree_time from) {
    uint32_t at = index_get(&self->stale_by_node, id);
    if (at != INDEX_NONE) {
        stale_frame *frame = &self->stale.items[at];
        frame->link |= link;
        frame->from = from < frame->from ? from : frame->from;
    } else if (!index_put(&self->stale_by_node, id, (uint32_t)self->stale.count) ||
               !array_push(&self->stale, ((stale_frame){id, link, from}))) {
        self->reset = true;
    }
}

static void mark_removed(feed *self, const char *name) {
    pack_text(&self->removed, name);
    self->reset |= ++self->removed_count > MAX_ENTRIES || self->removed.failed;
}

void feeds_notice(server *owner, node_id id, unsigned change, ftree_time from) {
    for (list_node *at = owner->feeds.next; at != &owner->feeds; at = at->next) {
        feed *self = container_of(at, feed, in_server);
        bool member = !self->partial || node_set_has(&self->members, id);
        if (self->partial && change & CHANGE_ROUTE)
            self->members_changed |=
                member ||
                index_get(&self->name_hashes, node_at(owner->tree, id)->hash) != INDEX_NONE;
        if (self->reset || !member)
            continue;
        if (is_frame(owner->tree, id))
            mark_stale(self, id, change & CHANGE_LINK, from);
        else
            mark_removed(self, name_of(owner->tree, id));
    }
}

static void forget_stale(feed *self) {
    free(self->stale.items);
    memset(&self->stale, 0, sizeof self->stale);
    index_free(&self->stale_by_node);
    self->sent = 0;
}

static bool update_members(feed *self, const ftree_tree *tree) {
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

/* False when memory has run out. */
static bool start_over(feed *self, const ftree_tree *tree) {
    forget_stale(self);
    buffer_free(&self->removed);
    node_set_free(&self->members);
    self->removed_count = 0;
    self->reset = false;
    for (node_id id = 0; !self->partial && id < tree->nodes.count; id++)
        if (is_frame(tree, id))
            mark_stale(self, id, true, TIME_MIN);
    return (!self->partial || update_members(self, tree)) && !self->reset;
}

/* ---- Sending ---- */

static void pack_frames(feed *self, const ftree_tree *tree, size_t room, wire_buffer *out) {
    open_list frames = open_array(out);
    while (self->sent < self->stale.count && out->size - frames.header < room &&
           frames.count < MAX_ENTRIES) {
        stale_frame frame = self->stale.items[self->sent];
        index_remove(&self->stale_by_node, index_hash_of(frame.id), (uint32_t)self->sent++);
        if (is_frame(tree, frame.id) && (!self->partial || node_set_has(&self->members, frame.id)))
            replica_pack(list_item(&frames), tree, frame.id, frame.link, frame.from);
    }
    list_close(&frames);
}

static void pack_changes(feed *self, bool reset) {
    const ftree_tree *tree = self->link->server->tree;
    size_t room = self->removed.size > SHARED_MESSAGE ? 0 : self->chunk;
    wire_buffer *out = &self->link->out;
    rpc_pack_notification(out, "changes");
    pack_array(out, 1);
    open_list map = open_record(out);
    pack_int(list_key(&map, "clock"), tree_now(tree));
    if (reset)
        pack_bool(list_key(&map, "reset"), true);
    if (self->removed_count > 0) {
        pack_array(list_key(&map, "removed"), self->removed_count);
        buffer_append(out, self->removed.data, self->removed.size);
        buffer_free(&self->removed);
        self->removed_count = 0;
    }
    pack_frames(self, tree, room, list_key(&map, "frames"));
    if (self->sent < self->stale.count) {
        pack_bool(list_key(&map, "more"), true);
        self->chunk *= self->chunk < LARGEST_CHUNK ? 2 : 1;
    } else {
        forget_stale(self);
        self->chunk = FIRST_CHUNK;
    }
    list_close(&map);
}

static void count_bytes(feed *self) {
    size_t slots = (size_t)self->stale_by_node.capacity + self->name_hashes.capacity +
                   self->members.positions.capacity + self->members.ids.capacity;
    size_t bytes = self->stale.capacity * sizeof(stale_frame) + slots * sizeof(index_slot) +
                   self->names.capacity + self->removed.capacity;
    self->link->session.held_bytes += bytes - self->bytes;
    self->bytes = bytes;
}

static bool has_changes(const feed *self) {
    return self->reset || self->members_changed || self->stale.count > 0 || self->removed_count > 0;
}

static void send_due(feed *self) {
    connection *link = self->link;
    const ftree_tree *tree = link->server->tree;
    if (has_changes(self) && !connection_is_behind(link)) {
        bool ready = self->reset || !self->members_changed || update_members(self, tree);
        bool reset = self->reset;
        if (ready && (!reset || start_over(self, tree)))
            pack_changes(self, reset);
        else
            link->out.failed = true;
    }
    link->stalled |= has_changes(self);
    for (size_t i = 0; !has_changes(self) && i < self->syncs.count; i++) {
        rpc_pack_success(&link->out, self->syncs.items[i]);
        pack_nil(&link->out);
    }
    self->syncs.count = has_changes(self) ? self->syncs.count : 0;
    count_bytes(self);
    connection_touch(link);
}

void feeds_send(server *owner) {
    for (list_node *at = owner->feeds.next; at != &owner->feeds; at = at->next) {
        feed *self = container_of(at, feed, in_server);
        if (has_changes(self) || self->syncs.count > 0)
            send_due(self);
    }
}

/* ---- Methods ---- */

void feed_close(connection *link) {
    feed *self = link->session.feed;
    if (!self)
        return;
    link->session.feed = NULL;
    link->session.held_bytes -= self->bytes;
    list_remove(&self->in_server);
    forget_stale(self);
    buffer_free(&self->names);
    buffer_free(&self->removed);
    index_free(&self->name_hashes);
    node_set_free(&self->members);
    free(self->syncs.items);
    free(self);
}

static ftree_status add_name(feed *self, const char *name, ftree_error *error) {
    if (name_check(name, "frame", error) != FTREE_OK)
        return FTREE_INVALID;
    uint32_t hash = tree_hash(self->link->server->tree, name);
    buffer_append(&self->names, name, strlen(name) + 1);
    bool added = index_get(&self->name_hashes, hash) == 0 || index_put(&self->name_hashes, hash, 0);
    return added && !self->names.failed ? FTREE_OK : error_no_memory(error);
}

ftree_status call_mirror(rpc_call *call) {
    connection *link = call->link;
    if (link->session.feed)
        return error_set(&call->error, FTREE_LIMIT, NULL, "a connection feeds one mirror only");
    feed *self = link->session.feed = malloc(sizeof *self);
    if (!self)
        return error_no_memory(&call->error);
    *self =
        (feed){.link = link, .partial = call->request.names, .reset = true, .chunk = FIRST_CHUNK};
    list_init(&self->in_server);
    list_append(&link->server->feeds, &self->in_server);

    ftree_status status = FTREE_OK;
    for (size_t i = 0; i < call->request.count && status == FTREE_OK; i++)
        status = add_name(self, name_trim(call->request.names[i]), &call->error);
    if (status != FTREE_OK)
        feed_close(link);
    pack_nil(call->out);
    return status;
}

ftree_status call_mirror_sync(rpc_call *call) {
    feed *self = call->link->session.feed;
    if (!self)
        return error_set(&call->error, FTREE_INVALID, NULL, "call 'mirror' first");
    if (self->syncs.count >= call->link->server->settings->max_waits)
        return error_set(&call->error, FTREE_LIMIT, NULL,
                         "this connection has its limit of %zu requests waiting",
                         self->syncs.count);
    call->deferred = true;
    return array_push(&self->syncs, call->message->id) ? FTREE_OK : error_no_memory(&call->error);
}
