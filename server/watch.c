#include "server/watch.h"

#include "server/interest.h"

enum {
    BUCKETS = 1 << 14,
    /* A watcher of over FEW_ENTRIES that would fill the table past MOST_ENTRIES hears of every
     * write instead. That bounds the table's memory, and the length of a bucket. */
    FEW_ENTRIES = 2048,
    MOST_ENTRIES = 16 * BUCKETS,
    /* One connection's watchers get a quarter of the loop's time, after a first burst. */
    SHARE = 4,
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
    watch_entry *buckets[BUCKETS], *everything;
    size_t entry_count;
    unsigned unannounced; /* the changes that `everything` has yet to hear of */
    list_node ready;
} watch_table;

watch_table *watches_create(void) {
    watch_table *table = calloc(1, sizeof *table);
    if (table)
        list_init(&table->ready);
    return table;
}

static void touch(watch_table *table, watcher *self, unsigned change) {
    self->rerouted |= change & CHANGE_ROUTE;
    if (!self->touched)
        list_append(&table->ready, &self->in_ready);
    self->touched = true;
}

void watches_notice(watch_table *table, uint32_t name_hash, unsigned change) {
    for (watch_entry *entry = table->buckets[name_hash % BUCKETS]; entry; entry = entry->next)
        if (entry->hash == name_hash && entry->changes & change)
            touch(table, entry->owner, change);
    table->unannounced |= change;
}

bool watches_await(const watch_table *table, uint32_t name_hash) {
    const watch_entry *entry = table->buckets[name_hash % BUCKETS];
    while (entry && !(entry->hash == name_hash && entry->owner->deadline))
        entry = entry->next;
    return entry;
}

/* ---- Filing ---- */

static void unfile(watcher *self) {
    self->link->server->watches->entry_count -= self->entry_count;
    for (watch_entry *entry = self->entries; self->entry_count > 0; self->entry_count--, entry++) {
        *entry->previous = entry->next;
        if (entry->next)
            entry->next->previous = entry->previous;
        watcher_release(self, sizeof *entry);
    }
    free(self->entries);
    self->entries = NULL;
}

static void file_under(watcher *self, watch_entry **head, uint32_t hash, unsigned changes) {
    watch_entry *entry = &self->entries[self->entry_count++];
    *entry = (watch_entry){*head, head, self, hash, changes};
    if (*head)
        (*head)->previous = &entry->next;
    *head = entry;
    self->link->server->watches->entry_count++;
    watcher_hold(self, sizeof *entry);
}

static void file_hash(watcher *self, uint32_t hash, unsigned changes) {
    file_under(self, &self->link->server->watches->buckets[hash % BUCKETS], hash, changes);
}

static bool file(watcher *self) {
    const ftree_tree *tree = self->link->server->tree;
    watch_table *table = self->link->server->watches;
    unfile(self);
    size_t room = table->entry_count + FEW_ENTRIES < MOST_ENTRIES
                      ? MOST_ENTRIES - table->entry_count
                      : FEW_ENTRIES;
    watch_interest interest = interest_find(tree, &self->request, room);
    self->entries =
        malloc((interest.names.count + interest.links.ids.count + 1) * sizeof *self->entries);
    if (self->entries && interest.anywhere)
        file_under(self, &table->everything, 0, interest.anywhere);
    for (size_t i = 0; self->entries && i < interest.names.count; i++)
        file_hash(self, interest.names.items[i], CHANGE_ROUTE);
    for (size_t i = 0; self->entries && i < interest.links.ids.count; i++)
        file_hash(self, node_at(tree, interest.links.ids.items[i])->hash, ANY_CHANGE);
    interest_free(&interest);
    return self->entries;
}

/* ---- Evaluating ---- */

static uint64_t later(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

/* A deadline too is held to the connection's share, as a thousand may fall together. */
static uint64_t due_time(const watcher *self) {
    uint64_t due = self->touched ? self->not_before : UINT64_MAX;
    return later(self->deadline && self->deadline < due ? self->deadline : due,
                 self->link->session.watch_clock);
}

static void evaluate_if_due(watcher *self) {
    connection *link = self->link;
    uint64_t now = uv_hrtime();
    if (now < due_time(self)) {
        watcher_set_timer(self);
        return;
    }
    if (self->type->must_stall(link)) {
        self->touched = link->stalled = true;
        connection_touch(link);
        return;
    }
    if (self->rerouted && !file(self)) {
        connection_close(link);
        return;
    }
    self->touched = self->rerouted = false;
    self->type->evaluate(self, now);
    if (!self->closed)
        watcher_set_timer(self);
    link->session.watch_clock = later(link->session.watch_clock + BURST_NANOSECONDS, now) -
                                BURST_NANOSECONDS + SHARE * (uv_hrtime() - now);
    connection_touch(link);
    connection_charge(link);
}

/* libuv runs timers for as long as any is due, so work done here could keep it from polling. */
static void on_timer(uv_timer_t *timer) {
    watcher *self = timer->data;
    list_append(&self->link->server->watches->ready, &self->in_ready);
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
    for (watch_entry *entry = table->everything; entry && table->unannounced; entry = entry->next)
        if (entry->changes & table->unannounced)
            touch(table, entry->owner, table->unannounced);
    table->unannounced = 0;
    for (list_node *next; (next = list_pop(&table->ready));)
        evaluate_if_due(container_of(next, watcher, in_ready));
}

/* ---- Lifetime ---- */

void watcher_hold(watcher *self, size_t bytes) {
    self->bytes += bytes;
    self->link->session.held_bytes += bytes;
}

void watcher_release(watcher *self, size_t bytes) {
    self->bytes -= bytes;
    self->link->session.held_bytes -= bytes;
}

watcher *watcher_open(rpc_call *call, const watcher_type *type, list_node *owner) {
    enum {
        CHUNK = 256
    };
    watcher *self = calloc(1, type->size);
    if (!self || !msgpack_zone_init(&self->zone, CHUNK)) {
        free(self);
        return NULL;
    }
    wire_decoder decoder = {.zone = &self->zone};
    methods_decode(call->tree, &decoder, call->request.method, call->message, &self->request);
    if (decoder.status != FTREE_OK) {
        msgpack_zone_destroy(&self->zone);
        free(self);
        return NULL;
    }
    self->type = type;
    self->link = call->link;
    self->timer.data = self;
    uv_timer_init(&call->link->server->loop, &self->timer);
    list_init(&self->in_session);
    list_init(&self->in_ready);
    list_append(owner, &self->in_session);
    watcher_hold(self, type->size + CHUNK + decoder.allocated);
    touch(call->link->server->watches, self, CHANGE_ROUTE);
    return self;
}

static void on_closed(uv_handle_t *timer) {
    free(timer->data);
}

void watcher_close(watcher *self) {
    self->closed = true;
    self->type->release(self);
    unfile(self);
    watcher_release(self, self->bytes);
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
        if (each->touched)
            list_append(&each->link->server->watches->ready, &each->in_ready);
    }
    /* The first may fill the socket again, so they take turns at being first. */
    if (!list_is_empty(owner))
        list_append(owner, owner->next);
}
