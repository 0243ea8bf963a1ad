#include "server/watch/subscriptions.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/hash.h"
#include "proto/messages/poses.h"
#include "server/watch/answers.h"
#include "server/watch/watcher.h"
#include "server/work/child.h"
#include "server/work/cost.h"
#include "server/work/thread.h"

enum {
    NOTIFICATION_BYTES = 16 << 20, /* A larger update is split into several notifications. */
    TIMER_SLACK = 2000000 /* The next period makes up for this many nanoseconds of delay. */
};

typedef struct subscription {
    watcher watcher;
    answer_table sent;
    size_t sent_bytes;
    uint64_t period;
    bool started;
    size_t notification; /* The offset of the notification that is being written. */
    open_list poses;
} subscription;

static sent_answer *find_source(subscription *self, const char *name) {
    return answers_find(&self->sent, name, tree_hash(self->watcher.client->server->tree, name));
}

static void begin_notification(subscription *self, wire_buffer *out) {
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
        begin_notification(self, out);
    }
    sent_answer *known = find_source(self, name);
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

/* It makes no suggestions for a frame that has gone, since a million may go at once. */
static void report_gone(subscription *self, const char *name) {
    const ftree_tree *tree = self->watcher.client->server->tree;
    ftree_result result;
    ftree_error error;
    ftree_status status =
        tree_find_frame(tree, name) == NO_NODE
            ? tree_unknown_frame(tree, name, "source", false, &error)
            : ftree_tree_lookup(tree, self->watcher.request.target, name, NULL, &result, &error);
    if (status != FTREE_OK)
        on_answer(self, name, NULL, &error);
}

/* Reports the sources that the evaluation did not reach. Either they have left the target's tree,
 * or the evaluation failed. */
static void report_unseen(subscription *self, const ftree_error *failure) {
    const rpc_request *request = &self->watcher.request;
    answer_table *sent = &self->sent;
    for (size_t i = 0; failure && i < request->count; i++)
        self->poses.out->failed |= !find_source(self, name_trim(request->names[i]));
    bool any_unseen = false;
    for (size_t at = 0; at < sent->sources.count; at++) {
        sent_answer *each = &sent->sources.items[at];
        if (each->seen)
            continue;
        if (failure)
            on_answer(self, answers_name(sent, each), NULL, failure);
        else
            report_gone(self, answers_name(sent, each));
        each->seen = false;
        any_unseen = true;
    }
    if (any_unseen && !request->names)
        answers_drop_unseen(sent);
    for (size_t at = 0; at < sent->sources.count; at++)
        sent->sources.items[at].seen = false;
}

static ftree_status answer(watcher *base, wire_buffer *out) {
    subscription *self = (subscription *)base;
    const rpc_request *request = &base->request;
    size_t start = out->size;
    ftree_error error;
    begin_notification(self, out);
    ftree_status status =
        ftree_tree_lookup_many(base->client->server->tree, request->target, request->names,
                               request->count, &request->lookup, on_answer, self, &error);
    report_unseen(self, status == FTREE_OK ? NULL : &error);
    list_close(&self->poses);
    if (self->started && self->poses.count == 0 && !out->failed)
        buffer_rewind(out, self->notification);
    return out->size > start ? FTREE_OK : FTREE_PENDING;
}

static void swap_state(watcher *base, wire_buffer *parts) {
    answers_swap(&((subscription *)base)->sent, parts);
}

/* A client that cannot be sent a change is closed, so that it does not trust old poses. */
static void settle(watcher *base, ftree_status status, const ftree_error *failure) {
    subscription *self = (subscription *)base;
    if (failure) {
        log_limited(&base->client->server->connection_log, "closed %s: %s", base->client->name,
                    failure->message);
        base->client->conn.out.failed = true;
    }
    watcher_remove_bytes(base, self->sent_bytes);
    watcher_add_bytes(base, self->sent_bytes = answers_bytes(&self->sent));
    /* Each source of a whole tree may have left it, and is then answered once more. */
    base->least_cost = base->request.names ? 0 : self->sent.sources.count * ANSWER_COST;
    if (status != FTREE_OK)
        return;
    self->started = true;
    uint64_t now = base->evaluated;
    base->not_before =
        (now - base->not_before <= TIMER_SLACK ? base->not_before : now) + self->period;
}

static void release(watcher *base) {
    ASSERT(base->client->subscription_count > 0 && base->client->server->subscription_count > 0);
    wire_buffer parts[JOB_PARTS - JOB_STATE] = {{0}};
    swap_state(base, parts);
    for (int i = 0; i < JOB_PARTS - JOB_STATE; i++)
        tasks_free_buffer(base->client->server, &parts[i]);
    base->client->subscription_count--;
    base->client->server->subscription_count--;
}

static const watcher_type subscription_type = {
    sizeof(subscription), connection_is_behind, answer, swap_state, settle, release};

ftree_status subscription_open(session *client, const rpc_message *message, uint64_t *id,
                               ftree_error *error) {
    if (client->subscription_count >= client->server->settings->max_subscriptions)
        return error_set(error, FTREE_LIMIT, NULL,
                         "this connection has reached its limit of %zu subscriptions; end one, or "
                         "raise the daemon's --max-subscriptions",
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
