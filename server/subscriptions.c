/* A subscription queues nothing. When it is due and its reader is ready, it looks its sources up
 * and sends those whose answer differs from the last one sent, so a slow reader skips states. */
#include "server/subscriptions.h"

#include "core/base/error.h"
#include "core/base/hash.h"
#include "proto/messages/poses.h"
#include "server/watch.h"

#include <inttypes.h>

enum {
    NOTIFICATION_BYTES = 16 << 20, /* more answers than this go in several */
    TIMER_SLACK = 2000000          /* nanoseconds of lateness that the next period makes up for */
};

typedef struct source {
    char *name;
    uint64_t answer; /* a hash of what was last sent */
    bool seen;       /* in this round */
} source;

typedef struct subscription {
    watcher watcher;
    ARRAY(source) sources;
    hash_index by_name;
    uint64_t period;
    bool started;
    size_t notification; /* where the one being written starts */
    open_list poses;
} subscription;

static size_t source_bytes(const char *name) {
    return 2 * (sizeof(source) + 2 * sizeof(index_slot)) + strlen(name);
}

static source *find_source(subscription *self, const char *name) {
    index_probe probe = index_start(tree_hash(self->watcher.link->server->tree, name));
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
    watcher_hold(&self->watcher, source_bytes(name));
    return &self->sources.items[self->sources.count - 1];
}

/* The last source takes its place. */
static void drop_source(subscription *self, uint32_t at) {
    const ftree_tree *tree = self->watcher.link->server->tree;
    source *sources = self->sources.items;
    uint32_t last = (uint32_t)--self->sources.count;
    index_remove(&self->by_name, tree_hash(tree, sources[at].name), at);
    watcher_release(&self->watcher, source_bytes(sources[at].name));
    free(sources[at].name);
    if (at == last)
        return;
    sources[at] = sources[last];
    index_remove(&self->by_name, tree_hash(tree, sources[at].name), last);
    index_insert(&self->by_name, tree_hash(tree, sources[at].name), at);
}

static void begin_notification(subscription *self) {
    wire_buffer *out = &self->watcher.link->out;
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

/* A source that the round did not reach has left the target's tree, or else the round failed. */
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
        else if (gone && ftree_tree_lookup(self->watcher.link->server->tree, request->target,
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
        ftree_tree_lookup_many(base->link->server->tree, request->target, request->names,
                               request->count, &request->lookup, on_answer, self, &error);
    report_unseen(self, status == FTREE_OK ? NULL : &error);
    list_close(&self->poses);
    if (self->started && self->poses.count == 0 && !base->link->out.failed) {
        buffer_rewind(&base->link->out, self->notification);
        return;
    }
    self->started = true;
    base->not_before =
        (now - base->not_before <= TIMER_SLACK ? base->not_before : now) + self->period;
}

static void release(watcher *base) {
    subscription *self = (subscription *)base;
    for (size_t i = 0; i < self->sources.count; i++)
        free(self->sources.items[i].name);
    free(self->sources.items);
    index_free(&self->by_name);
    base->link->session.subscription_count--;
    base->link->server->subscription_count--;
}

static const watcher_type subscription_type = {sizeof(subscription), connection_is_behind, evaluate,
                                               release};

static ftree_status check_names(const rpc_request *request, ftree_error *error) {
    ftree_status status =
        request->target ? name_check(name_trim(request->target), "target", error) : FTREE_OK;
    for (size_t i = 0; i < request->count && status == FTREE_OK; i++)
        status = name_check(name_trim(request->names[i]), "source", error);
    return status;
}

ftree_status call_subscribe(rpc_call *call) {
    session *owner = &call->link->session;
    if (check_names(&call->request, &call->error) != FTREE_OK)
        return FTREE_INVALID;
    if (owner->subscription_count >= call->link->server->settings->max_subscriptions)
        return error_set(&call->error, FTREE_LIMIT, NULL,
                         "this connection has its limit of %zu subscriptions",
                         owner->subscription_count);
    subscription *self =
        (subscription *)watcher_open(call, &subscription_type, &owner->subscriptions);
    if (!self)
        return error_no_memory(&call->error);
    double rate = call->request.max_rate;
    self->period = rate > 0 ? duration_nanoseconds(fmin(1 / rate, 1e9)) : 0;
    self->watcher.id = ++owner->last_subscription;
    owner->subscription_count++;
    call->link->server->subscription_count++;
    pack_uint(call->out, self->watcher.id);
    return FTREE_OK;
}

ftree_status call_unsubscribe(rpc_call *call) {
    list_node *head = &call->link->session.subscriptions;
    for (list_node *at = head->next; at != head; at = at->next) {
        watcher *each = container_of(at, watcher, in_session);
        if (each->id == call->request.subscription) {
            watcher_close(each);
            pack_nil(call->out);
            return FTREE_OK;
        }
    }
    return error_set(&call->error, FTREE_INVALID, NULL,
                     "this connection has no subscription with the id %" PRIu64,
                     call->request.subscription);
}
