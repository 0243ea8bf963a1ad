#include "server/watch/watcher.h"

#include "core/base/assert.h"
#include "server/net/message.h"
#include "server/watch/interest.h"

enum {
    BUCKETS = 1 << 14,
    /* If a large watcher would fill the table beyond its maximum, it is told of every write
     * instead. This bounds the memory of the table and the length of a bucket. */
    ALWAYS_ALLOWED_ENTRIES = 2048,
    MAX_ENTRIES_IN_ALL = 16 * BUCKETS,
    /* One connection's watchers get a quarter of the loop's time, after a first burst. */
    TIME_FACTOR = 4,
    BURST_NANOSECONDS = 40000000,
    MILLISECOND = 1000000
};

typedef struct watch_entry {
    struct watch_entry *next, **previous;
    watcher *owner;
    uint32_t hash;
    unsigned changes;
} watch_entry;

typedef struct watch_table {
    watch_entry *buckets[BUCKETS], *wildcards;
    size_t entry_count;
    unsigned pending_changes; /* The changes that `wildcards` has not been told of yet. */
    list_node ready;
} watch_table;

watch_table *watches_create(void) {
    watch_table *table = calloc(1, sizeof *table);
    if (table)
        list_init(&table->ready);
    return table;
}

static void mark_dirty(watch_table *table, watcher *self, unsigned change) {
    ASSERT(!self->closed);
    self->route_changed |= change & CHANGE_ROUTE;
    if (!self->dirty)
        list_append(&table->ready, &self->in_ready);
    self->dirty = true;
}

void watches_notice(watch_table *table, uint32_t name_hash, unsigned change) {
    for (watch_entry *entry = table->buckets[name_hash % BUCKETS]; entry; entry = entry->next)
        if (entry->hash == name_hash && entry->changes & change)
            mark_dirty(table, entry->owner, change);
    table->pending_changes |= change;
}

bool watches_has_wait(const watch_table *table, uint32_t name_hash) {
    const watch_entry *entry = table->buckets[name_hash % BUCKETS];
    while (entry && !(entry->hash == name_hash && entry->owner->deadline))
        entry = entry->next;
    return entry;
}

/* ---- The index ---- */

static void unregister(watcher *self) {
    ASSERT(self->client->server->watches->entry_count >= self->entry_count);
    self->client->server->watches->entry_count -= self->entry_count;
    for (watch_entry *entry = self->entries; self->entry_count > 0; self->entry_count--, entry++) {
        ASSERT(*entry->previous == entry && entry->owner == self);
        *entry->previous = entry->next;
        if (entry->next)
            entry->next->previous = entry->previous;
        watcher_remove_bytes(self, sizeof *entry);
    }
    free(self->entries);
    self->entries = NULL;
}

static void add_entry(watcher *self, watch_entry **head, uint32_t hash, unsigned changes) {
    watch_entry *entry = &self->entries[self->entry_count++];
    *entry = (watch_entry){*head, head, self, hash, changes};
    if (*head)
        (*head)->previous = &entry->next;
    *head = entry;
    self->client->server->watches->entry_count++;
    watcher_add_bytes(self, sizeof *entry);
}

static void add_hash_entry(watcher *self, uint32_t hash, unsigned changes) {
    add_entry(self, &self->client->server->watches->buckets[hash % BUCKETS], hash, changes);
}

static bool register_again(watcher *self) {
    const ftree_tree *tree = self->client->server->tree;
    watch_table *table = self->client->server->watches;
    unregister(self);
    size_t room = table->entry_count + ALWAYS_ALLOWED_ENTRIES < MAX_ENTRIES_IN_ALL
                      ? MAX_ENTRIES_IN_ALL - table->entry_count
                      : ALWAYS_ALLOWED_ENTRIES;
    watch_interest interest = interest_find(tree, &self->request, room);
    self->entries =
        malloc((interest.names.count + interest.links.ids.count + 1) * sizeof *self->entries);
    if (self->entries && interest.anywhere)
        add_entry(self, &table->wildcards, 0, interest.anywhere);
    for (size_t i = 0; self->entries && i < interest.names.count; i++)
        add_hash_entry(self, interest.names.items[i], CHANGE_ROUTE);
    for (size_t i = 0; self->entries && i < interest.links.ids.count; i++)
        add_hash_entry(self, node_at(tree, interest.links.ids.items[i])->hash, ANY_CHANGE);
    interest_free(&interest);
    return self->entries;
}

/* ---- Evaluating ---- */

static uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

/* The session's share of time also delays a deadline, because a thousand may expire together. */
static uint64_t due_time(const watcher *self) {
    uint64_t due = self->dirty ? self->not_before : UINT64_MAX;
    return later(self->deadline && self->deadline < due ? self->deadline : due,
                 self->client->watch_not_before);
}

static void evaluate_if_due(watcher *self) {
    ASSERT(!self->closed && self->client->conn.state == CONNECTION_OPEN);
    session *client = self->client;
    uint64_t now = uv_hrtime();
    if (now < due_time(self)) {
        watcher_set_timer(self);
        return;
    }
    if (self->type->must_stall(&client->conn)) {
        self->dirty = client->conn.stalled = true;
        connection_schedule_flush(&client->conn);
        return;
    }
    if (self->route_changed && !register_again(self)) {
        connection_close(&client->conn);
        return;
    }
    self->dirty = self->route_changed = false;
    self->type->evaluate(self, now);
    if (!self->closed)
        watcher_set_timer(self);
    client->watch_not_before = later(client->watch_not_before + BURST_NANOSECONDS, now) -
                               BURST_NANOSECONDS + TIME_FACTOR * (uv_hrtime() - now);
    connection_schedule_flush(&client->conn);
    connection_account_memory(&client->conn);
}

/* This only marks the watcher as ready. libuv runs timers for as long as any is due, so work done
 * here could keep it from polling. */
static void on_timer(uv_timer_t *timer) {
    watcher *self = timer->data;
    list_append(&self->client->server->watches->ready, &self->in_ready);
}

void watcher_set_timer(watcher *self) {
    uint64_t due = due_time(self);
    if (due == UINT64_MAX) {
        uv_timer_stop(&self->timer);
        return;
    }
    /* libuv's timers count whole milliseconds of the same clock. */
    uv_update_time(self->timer.loop);
    uint64_t tick = due / MILLISECOND + 1, now = uv_now(self->timer.loop);
    uv_timer_start(&self->timer, on_timer, tick > now ? tick - now : 1, 0);
}

void watches_run(watch_table *table) {
    for (watch_entry *entry = table->wildcards; entry && table->pending_changes;
         entry = entry->next)
        if (entry->changes & table->pending_changes)
            mark_dirty(table, entry->owner, table->pending_changes);
    table->pending_changes = 0;
    for (list_node *next; (next = list_pop(&table->ready));)
        evaluate_if_due(container_of(next, watcher, in_ready));
}

/* ---- Lifetime ---- */

void watcher_add_bytes(watcher *self, size_t bytes) {
    self->bytes += bytes;
    self->client->held_bytes += bytes;
}

void watcher_remove_bytes(watcher *self, size_t bytes) {
    ASSERT(bytes <= self->bytes && self->bytes <= self->client->held_bytes);
    self->bytes -= bytes;
    self->client->held_bytes -= bytes;
}

watcher *watcher_open(session *client, const watcher_type *type, rpc_method method,
                      const rpc_message *message, list_node *owner) {
    enum {
        CHUNK = 256
    };
    watcher *self = calloc(1, type->size);
    if (!self || !msgpack_zone_init(&self->zone, CHUNK)) {
        free(self);
        return NULL;
    }
    wire_decoder decoder = {.zone = &self->zone};
    message_decode(client->server->tree, &decoder, method, message, &self->request);
    if (decoder.status != FTREE_OK) {
        msgpack_zone_destroy(&self->zone);
        free(self);
        return NULL;
    }
    self->type = type;
    self->client = client;
    self->timer.data = self;
    uv_timer_init(&client->server->loop, &self->timer);
    list_init(&self->in_session);
    list_init(&self->in_ready);
    list_append(owner, &self->in_session);
    watcher_add_bytes(self, type->size + CHUNK + decoder.allocated);
    mark_dirty(client->server->watches, self, CHANGE_ROUTE);
    return self;
}

static void on_closed(uv_handle_t *timer) {
    free(timer->data);
}

void watcher_close(watcher *self) {
    ASSERT(!self->closed);
    self->closed = true;
    self->type->release(self);
    unregister(self);
    watcher_remove_bytes(self, self->bytes);
    list_remove(&self->in_session);
    list_remove(&self->in_ready);
    msgpack_zone_destroy(&self->zone);
    uv_close((uv_handle_t *)&self->timer, on_closed);
}

void watchers_close(list_node *owner) {
    for (list_node *next; (next = list_pop(owner));)
        watcher_close(container_of(next, watcher, in_session));
}

void watchers_resume(list_node *owner) {
    for (list_node *at = owner->next; at != owner; at = at->next) {
        watcher *each = container_of(at, watcher, in_session);
        if (each->dirty)
            list_append(&each->client->server->watches->ready, &each->in_ready);
    }
    /* The first watcher may fill the socket again, so the list is rotated to be fair. */
    if (!list_is_empty(owner))
        list_append(owner, owner->next);
}
