#include "server/methods.h"

#include "core/base/error.h"
#include "core/base/suggest.h"
#include "core/tree/write/staging.h"
#include "server/hello.h"
#include "server/reads.h"
#include "server/replication.h"
#include "server/subscriptions.h"
#include "server/waits.h"

/* ---- Writes ---- */

static ftree_status nil_result(rpc_call *call, ftree_status status) {
    pack_nil(call->out);
    return status;
}

/* The write has been made by now, so a list too long for a message is cut, not refused. */
static void list_removed(void *context, const char *name) {
    open_list *names = context;
    if (names->out->size - names->header < MAX_MESSAGE_BYTES - 1024)
        pack_text(list_item(names), name);
}

static ftree_status call_set(rpc_call *call) {
    const rpc_request *request = &call->request;
    if (!request->replace)
        return nil_result(
            call, ftree_tree_set(call->tree, request->frames, request->count, NULL, &call->error));
    open_list names = open_array(call->out);
    ftree_set_options options = {request->replace, list_removed, &names, {0}};
    ftree_status status =
        ftree_tree_set(call->tree, request->frames, request->count, &options, &call->error);
    list_close(&names);
    return status;
}

static ftree_status call_publish(rpc_call *call) {
    const rpc_request *request = &call->request;
    return nil_result(call,
                      tree_publish(call->tree, request->samples, request->count, &request->write,
                                   &call->link->session.writer, &call->error));
}

static ftree_status call_set_joints(rpc_call *call) {
    const rpc_request *request = &call->request;
    return nil_result(call,
                      tree_set_joints(call->tree, request->positions, request->count,
                                      &request->write, &call->link->session.writer, &call->error));
}

static ftree_status call_reparent(rpc_call *call) {
    const rpc_request *request = &call->request;
    return nil_result(call, ftree_tree_reparent(call->tree, request->frame, request->parent,
                                                &request->write, &call->error));
}

static ftree_status call_remove(rpc_call *call) {
    size_t removed = 0;
    ftree_status status = ftree_tree_remove(call->tree, call->request.frame,
                                            call->request.recursive, &removed, &call->error);
    pack_uint(call->out, removed);
    return status;
}

static ftree_status call_clear_history(rpc_call *call) {
    const rpc_request *request = &call->request;
    if (!request->names)
        return nil_result(call, ftree_tree_clear_all_history(call->tree, &call->error));
    return nil_result(
        call, ftree_tree_clear_history(call->tree, request->names, request->count, &call->error));
}

/* ---- Dispatch ---- */

static ftree_status (*const handlers[METHOD_UNKNOWN])(rpc_call *) = {
    [METHOD_SET] = call_set,
    [METHOD_PUBLISH] = call_publish,
    [METHOD_SET_JOINTS] = call_set_joints,
    [METHOD_REPARENT] = call_reparent,
    [METHOD_REMOVE] = call_remove,
    [METHOD_CLEAR_HISTORY] = call_clear_history,
    [METHOD_LOOKUP] = call_read_or_wait,
    [METHOD_LOOKUP_MANY] = call_read_or_wait,
    [METHOD_TRAJECTORY] = call_read_or_wait,
    [METHOD_TRANSFORM] = call_read_or_wait,
    [METHOD_VELOCITY] = call_read_or_wait,
    [METHOD_FRAMES] = call_frames,
    [METHOD_INFO] = call_info,
    [METHOD_HELLO] = call_hello,
    [METHOD_SUBSCRIBE] = call_subscribe,
    [METHOD_UNSUBSCRIBE] = call_unsubscribe,
    [METHOD_MIRROR] = call_mirror,
    [METHOD_MIRROR_SYNC] = call_mirror_sync,
};

static bool drop_repeated_names(const ftree_tree *tree, rpc_request *request) {
    const char **names = (const char **)request->names; /* the decoder's own array */
    hash_index seen = {0};
    if (!index_reserve(&seen, request->count))
        return false;
    for (size_t i = 0; i < request->count; i++) {
        const char *name = name_trim(names[i]);
        index_probe probe = index_start(tree_hash(tree, name));
        uint32_t earlier;
        do
            earlier = index_next(&seen, &probe);
        while (earlier != INDEX_NONE && strcmp(names[earlier], name) != 0);
        if (earlier == INDEX_NONE) {
            names[seen.count] = name;
            index_insert(&seen, probe.hash, seen.count);
        }
    }
    request->count = seen.count;
    index_free(&seen);
    return true;
}

void methods_decode(const ftree_tree *tree, wire_decoder *decoder, rpc_method method,
                    const rpc_message *message, rpc_request *request) {
    request_decode(decoder, method, message->params, request);
    if (decoder->status == FTREE_OK && method_shapes[method].parameters[1] == PARAMETER_SOURCES &&
        request->count > 1 && !drop_repeated_names(tree, request))
        decode_fail(decoder, FTREE_NO_MEMORY, "out of memory");
}

static ftree_status refuse_method(rpc_call *call, wire_decoder *decoder) {
    const char *name = decode_text(decoder, call->message->method, "method");
    if (decoder->status != FTREE_OK)
        return decoder->status;
    name_suggestion guess = suggestion_start(strlen(name) <= FTREE_NAME_MAX ? name : "");
    for (rpc_method method = 0; method < METHOD_UNKNOWN; method++)
        suggestion_consider(&guess, method_shapes[method].name);
    return error_set(&call->error, FTREE_UNKNOWN_METHOD, NULL, "there is no method '%.60s'%s%s%s",
                     name, guess.best ? "; did you mean '" : "", guess.best ? guess.best : "",
                     guess.best ? "'?" : "");
}

static ftree_status dispatch(rpc_call *call, rpc_method method) {
    session_access access = call->link->session.access;
    wire_decoder decoder = {.zone = &call->link->server->zone, .error = &call->error};
    if (access == ACCESS_NONE && method != METHOD_HELLO)
        return error_set(&call->error, FTREE_DENIED, NULL,
                         "this daemon needs a token: send it in 'hello' first");
    if (method == METHOD_UNKNOWN)
        return refuse_method(call, &decoder);
    if (access == ACCESS_READ && method_shapes[method].effect != EFFECT_READ)
        return error_set(&call->error, FTREE_DENIED, NULL,
                         "'%s' is a write, and this connection's token is for reads only",
                         method_shapes[method].name);
    methods_decode(call->tree, &decoder, method, call->message, &call->request);
    return decoder.status != FTREE_OK ? decoder.status : handlers[method](call);
}

void methods_refuse_notification(connection *link, uint64_t count, const ftree_error *error) {
    link->server->refused_notifications += count;
    if (count > 0)
        log_limited(&link->server->refusal_log, "refused a notification from %s: %s: %s",
                    link->session.name, ftree_status_name(error->status), error->message);
}

static bool works_unanswered(rpc_method method) {
    return method == METHOD_HELLO || method == METHOD_UNSUBSCRIBE ||
           (method != METHOD_UNKNOWN && method_shapes[method].effect != EFFECT_READ);
}

ftree_status methods_call(connection *link, rpc_method method, const rpc_message *message,
                          wire_buffer *out) {
    bool answered = message->type == RPC_REQUEST;
    if ((!answered && !works_unanswered(method)) || out->failed)
        return FTREE_OK;
    rpc_call call; /* not zeroed: its error is large, and is written only on failure */
    call.link = link;
    call.tree = link->server->tree;
    call.message = message;
    call.out = out;
    call.deferred = false;

    size_t start = out->size;
    rpc_pack_success(out, message->id);
    ftree_status status = dispatch(&call, method);
    if (status == FTREE_OK && answered && !call.deferred)
        return status;
    buffer_rewind(out, start);
    /* The message would be logged, and may quote a token that was put in the wrong place. */
    if (!answered && method == METHOD_HELLO && status == FTREE_INVALID)
        error_format(&call.error, status, NULL, "send 'hello' as a request to learn what is wrong");
    if (status != FTREE_OK && status != FTREE_PENDING && answered)
        rpc_pack_failure(out, message->id, &call.error);
    else if (status != FTREE_OK && status != FTREE_PENDING)
        methods_refuse_notification(link, 1, &call.error);
    return status;
}
