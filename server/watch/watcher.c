#include "server/watch/watcher.h"

#include "core/base/assert.h"
#include "server/work/cost.h"
#include "server/work/held.h"

enum {
    /* One connection's watchers get a quarter of the loop's time, after a first burst. */
    TIME_FACTOR = 4,
    BURST_NANOSECONDS = 40000000,
    ITERATION_NANOSECONDS = 2000000, /* All watchers together get this much of an iteration. */
    MILLISECOND = 1000000
};

typedef struct watch_table {
    watch_index index;
    unsigned pending_changes; /* The changes that the wildcards have not been told of yet. */
    list_node ready;
    uint64_t time_spent; /* in this iteration */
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
    for (watch_entry *entry = table->index.buckets[name_hash % WATCH_BUCKETS]; entry;
         entry = entry->next)
        if (entry->hash == name_hash && entry->changes & change)
            mark_dirty(table, entry->owner, change);
    table->pending_changes |= change;
}

bool watches_has_wait(const watch_table *table, uint32_t name_hash) {
    const watch_entry *entry = table->index.buckets[name_hash % WATCH_BUCKETS];
    while (entry && !(entry->hash == name_hash && entry->owner->deadline))
        entry = entry->next;
    return entry;
}

static void unregister(watcher *self) {
    watcher_remove_bytes(self, self->entries.count * sizeof(watch_entry));
    watch_index_remove(&self->client->server->watches->index, &self->entries);
}

static bool register_again(watcher *self) {
    server *owner = self->client->server;
    unregister(self);
    bool added =
        watch_index_add(&owner->watches->index, owner->tree, &self->request, self, &self->entries);
    watcher_add_bytes(self, self->entries.count * sizeof(watch_entry));
    return added;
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

static void charge(session *client, uint64_t began, uint64_t time) {
    client->watch_not_before = later(client->watch_not_before + BURST_NANOSECONDS, began) -
                               BURST_NANOSECONDS + TIME_FACTOR * time;
}

static void work(void *context, job_result *result) {
    watcher *self = context;
    result->status = self->type->answer(self, &result->parts[JOB_OUTPUT]);
    if (self->type->swap_state)
        self->type->swap_state(self, &result->parts[JOB_STATE]);
}

static void done(void *context, job_result *result) {
    watcher *self = context;
    self->job = NULL;
    charge(self->client, uv_hrtime(), result->loop_time);
    if (self->type->swap_state && !result->lost)
        self->type->swap_state(self, &result->parts[JOB_STATE]);
    self->type->settle(self, result->status, result->lost ? &result->error : NULL);
    if (!self->closed)
        watcher_set_timer(self);
}

static void evaluate(watcher *self) {
    session *client = self->client;
    bool heavy = self->least_cost > HEAVY_COST ||
                 cost_of_read(client->server->tree, &self->request) > HEAVY_COST;
    if (heavy && (self->job = job_add(client, work, done, self)))
        return;
    self->type->settle(self, self->type->answer(self, &client->conn.out), NULL);
    if (!self->closed)
        watcher_set_timer(self);
}

static void evaluate_if_due(watcher *self) {
    ASSERT(!self->closed && self->client->conn.state == CONNECTION_OPEN);
    session *client = self->client;
    if (self->job)
        return;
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
    self->evaluated = now;
    evaluate(self);
    uint64_t time = uv_hrtime() - now;
    charge(client, now, time);
    client->server->watches->time_spent += time;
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
    for (watch_entry *entry = table->index.wildcards; entry && table->pending_changes;
         entry = entry->next)
        if (entry->changes & table->pending_changes)
            mark_dirty(table, entry->owner, table->pending_changes);
    table->pending_changes = 0;
    for (list_node *next;
         table->time_spent < ITERATION_NANOSECONDS && (next = list_pop(&table->ready));)
        evaluate_if_due(container_of(next, watcher, in_ready));
}

void watches_begin_iteration(watch_table *table) {
    table->time_spent = 0;
}

bool watches_are_ready(const watch_table *table) {
    return !list_is_empty(&table->ready);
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
    watcher *self = calloc(1, type->size);
    if (!self ||
        !request_keep(client, method, message, &self->request, &self->zone, &self->zone_bytes)) {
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
    watcher_add_bytes(self, type->size + self->zone_bytes);
    mark_dirty(client->server->watches, self, CHANGE_ROUTE);
    return self;
}

static void on_closed(uv_handle_t *timer) {
    free(timer->data);
}

void watcher_close(watcher *self) {
    ASSERT(!self->closed);
    self->closed = true;
    job_cancel(self->job);
    self->type->release(self);
    unregister(self);
    watcher_remove_bytes(self, self->bytes);
    list_remove(&self->in_session);
    list_remove(&self->in_ready);
    tasks_free_zone(self->client->server, &self->zone, self->zone_bytes);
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
