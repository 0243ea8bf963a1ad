#include "server/watch/subscriptions.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/hash.h"
#include "proto/messages/poses.h"
#include "server/watch/watcher.h"

enum {
    NOTIFICATION_BYTES = 16 << 20, /* A larger update is split into several notifications. */
    TIMER_SLACK = 2000000 /* The next period makes up for this many nanoseconds of delay. */
};

typedef struct source {
    char *name;
    uint64_t answer; /* A hash of the last answer that was sent. */
    bool seen;       /* The current evaluation has reached it. */
} source;

typedef struct subscription {
    watcher watcher;
    ARRAY(source) sources;
    hash_index by_name;
    uint64_t period;
    bool started;
    size_t notification; /* The offset of the notification that is being written. */
    open_list poses;
} subscription;

static size_t source_bytes(const char *name) {
    return 2 * (sizeof(source) + 2 * sizeof(index_slot)) + strlen(name);
}

static source *find_source(subscription *self, const char *name) {
    index_probe probe = index_start(tree_hash(self->watcher.client->server->tree, name));
    for (uint32_t at; (at = index_next(&self->by_name, &probe)) != INDEX_NONE;)
        if (strcmp(self->sources.items[at].name, name) == 0)
            return &self->sources.items[at];
    source added = {.name = strdup(name)};
    if (!added.name || !index_reserve(&self->by_name, self->sources.count + 1) ||
        !array_push(&self->sources, added)) {
        free(added.name);
        return NULL;
    }
    index_insert(&self->by_name, probe.hash, (uint32_t)self->sources.count - 1);
    watcher_add_bytes(&self->watcher, source_bytes(name));
    return &self->sources.items[self->sources.count - 1];
}

/* Removes a source, and moves the last one into its place. */
static void drop_source(subscription *self, uint32_t at) {
    ASSERT(at < self->sources.count && self->by_name.count == self->sources.count);
    const ftree_tree *tree = self->watcher.client->server->tree;
    source *sources = self->sources.items;
    uint32_t last = (uint32_t)--self->sources.count;
    index_remove(&self->by_name, tree_hash(tree, sources[at].name), at);
    watcher_remove_bytes(&self->watcher, source_bytes(sources[at].name));
    free(sources[at].name);
    if (at == last)
        return;
    sources[at] = sources[last];
    index_remove(&self->by_name, tree_hash(tree, sources[at].name), last);
    index_insert(&self->by_name, tree_hash(tree, sources[at].name), at);
}

static void begin_notification(subscription *self) {
    wire_buffer *out = &self->watcher.client->conn.out;
    self->notification = out->size;
    rpc_pack_notification(out, "poses");
    pack_array(out, 2);
    pack_uint(out, self->watcher.id);
    self->poses = open_map(out);
}

static void on_answer(void *context, const char *name, const ftree_result *result,
                      const ftree_error *error) {
    subscription *self = context;
    wire_buffer *out = self->poses.out;
    if (out->size - self->notification > NOTIFICATION_BYTES) {
        list_close(&self->poses);
        begin_notification(self);
    }
    source *known = find_source(self, name);
    size_t start = out->size;
    pack_answer(list_key(&self->poses, name), result, error);
    if (!known || out->failed) {
        out->failed = true;
        return;
    }
    uint64_t answer = hash_bytes(0, out->data + start, out->size - start) | 1;
    if (answer == known->answer) {
        buffer_rewind(out, start);
        self->poses.count--;
    }
    known->answer = answer;
    known->seen = true;
}

/* Reports the sources that the evaluation did not reach. Either they have left the target's tree,
 * or the evaluation failed. */
static void report_unseen(subscription *self, const ftree_error *failure) {
    const rpc_request *request = &self->watcher.request;
    for (size_t i = 0; failure && i < request->count; i++)
        find_source(self, name_trim(request->names[i]));
    for (uint32_t at = (uint32_t)self->sources.count; at-- > 0;) {
        source *each = &self->sources.items[at];
        bool gone = !each->seen;
        ftree_result result;
        ftree_error error;
        if (gone && failure)
            on_answer(self, each->name, NULL, failure);
        else if (gone && ftree_tree_lookup(self->watcher.client->server->tree, request->target,
                                           each->name, NULL, &result, &error) != FTREE_OK)
            on_answer(self, each->name, NULL, &error);
        each->seen = false;
        if (gone && !request->names)
            drop_source(self, at);
    }
}

static void evaluate(watcher *base, uint64_t now) {
    subscription *self = (subscription *)base;
    const rpc_request *request = &base->request;
    ftree_error error;
    begin_notification(self);
    ftree_status status =
        ftree_tree_lookup_many(base->client->server->tree, request->target, request->names,
                               request->count, &request->lookup, on_answer, self, &error);
    report_unseen(self, status == FTREE_OK ? NULL : &error);
    list_close(&self->poses);
    if (self->started && self->poses.count == 0 && !base->client->conn.out.failed) {
        buffer_rewind(&base->client->conn.out, self->notification);
        return;
    }
    self->started = true;
    base->not_before =
        (now - base->not_before <= TIMER_SLACK ? base->not_before : now) + self->period;
}

static void release(watcher *base) {
    ASSERT(base->client->subscription_count > 0 && base->client->server->subscription_count > 0);
    subscription *self = (subscription *)base;
    for (size_t i = 0; i < self->sources.count; i++)
        free(self->sources.items[i].name);
    free(self->sources.items);
    index_free(&self->by_name);
    base->client->subscription_count--;
    base->client->server->subscription_count--;
}

static const watcher_type subscription_type = {sizeof(subscription), connection_is_behind, evaluate,
                                               release};

ftree_status subscription_open(session *client, const rpc_message *message, uint64_t *id,
                               ftree_error *error) {
    if (client->subscription_count >= client->server->settings->max_subscriptions)
        return error_set(error, FTREE_LIMIT, NULL,
                         "this connection has its limit of %zu subscriptions",
                         client->subscription_count);
    subscription *self = (subscription *)watcher_open(client, &subscription_type, METHOD_SUBSCRIBE,
                                                      message, &client->subscriptions);
    if (!self)
        return error_no_memory(error);
    double rate = self->watcher.request.max_rate;
    self->period = rate > 0 ? duration_nanoseconds(fmin(1 / rate, 1e9)) : 0;
    *id = self->watcher.id = ++client->last_subscription;
    client->subscription_count++;
    client->server->subscription_count++;
    return FTREE_OK;
}

bool subscription_close(session *client, uint64_t id) {
    list_node *head = &client->subscriptions;
    for (list_node *at = head->next; at != head; at = at->next) {
        watcher *each = container_of(at, watcher, in_session);
        if (each->id == id) {
            watcher_close(each);
            return true;
        }
    }
    return false;
}
