#include "server/methods/dispatch.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/suggest.h"
#include "server/methods/handlers.h"
#include "server/net/message.h"
#include "server/work/held.h"

#define X(id, name, ...) [METHOD_##id] = call_##name,
static method_handler *const handlers[METHOD_UNKNOWN] = {RPC_METHODS(X)};
#undef X

static ftree_status refuse_method(rpc_call *call, wire_decoder *decoder) {
    const char *name = decode_text(decoder, call->message->method, "method");
    if (decoder->status != FTREE_OK)
        return decoder->status;
    name_suggestion suggestion = suggestion_start(strlen(name) <= FTREE_NAME_MAX ? name : "");
    for (rpc_method method = 0; method < METHOD_UNKNOWN; method++)
        suggestion_consider(&suggestion, method_shapes[method].name);
    return error_set(&call->error, FTREE_UNKNOWN_METHOD, NULL, "there is no method '%.60s'%s%s%s",
                     name, suggestion.best ? "; did you mean '" : "",
                     suggestion.best ? suggestion.best : "", suggestion.best ? "'?" : "");
}

static ftree_status run_handler(rpc_call *call, rpc_method method) {
    session_access access = call->client->access;
    wire_decoder decoder = {.zone = &call->client->server->zone, .error = &call->error};
    if (access == ACCESS_NONE && method != METHOD_HELLO && method != METHOD_PING)
        return error_set(&call->error, FTREE_DENIED, NULL,
                         "this daemon needs a token: send it in 'hello' first");
    if (method == METHOD_UNKNOWN)
        return refuse_method(call, &decoder);
    if (access == ACCESS_READ && method_shapes[method].effect != EFFECT_READ)
        return error_set(&call->error, FTREE_DENIED, NULL,
                         "'%s' is a write, and this connection's token is for reads only",
                         method_shapes[method].name);
    const held_message *held = call->client->held;
    if (held) {
        call->request = held->request;
        return held->status != FTREE_OK ? error_copy(&call->error, &held->error)
                                        : handlers[method](call);
    }
    message_decode(call->tree, &decoder, method, call->message, &call->request);
    return decoder.status != FTREE_OK ? decoder.status : handlers[method](call);
}

static bool runs_as_notification(rpc_method method) {
    return method != METHOD_UNKNOWN && (method_shapes[method].effect != EFFECT_READ ||
                                        method_shapes[method].runs_as_notification);
}

size_t dispatch_fast(session *client, const char *bytes, size_t available) {
    return client->access == ACCESS_NONE ? 0 : call_lookup_fast(client, bytes, available);
}

ftree_status dispatch_message(session *client, rpc_method method, const rpc_message *message,
                              wire_buffer *out) {
    bool wants_reply = message->type == RPC_REQUEST;
    if ((!wants_reply && !runs_as_notification(method)) || out->failed)
        return FTREE_OK;
    rpc_call call; /* It is not zeroed, because its error is large and is set only on failure. */
    call.client = client;
    call.tree = client->server->tree;
    call.message = message;
    call.out = out;
    call.deferred = call.paused = false;

    size_t start = out->size;
    rpc_pack_success(out, message->id);
    call.tree->guard = client->guard;
    ftree_status status = run_handler(&call, method);
    call.tree->guard = NULL;
    ASSERT(!call.deferred || wants_reply);
    ASSERT(status != FTREE_PENDING || call.paused || method_shapes[method].effect != EFFECT_READ);
    if (status == FTREE_OK && wants_reply && !call.deferred)
        return status;
    buffer_rewind(out, start);
    /* The real message would be logged, and it may quote a token that was put in the wrong
     * place. */
    if (!wants_reply && method == METHOD_HELLO && status == FTREE_INVALID)
        error_format(&call.error, status, NULL,
                     "this 'hello' is invalid; send it as a request to get the reason");
    if (status != FTREE_OK && status != FTREE_PENDING && wants_reply)
        rpc_pack_failure(out, message->id, &call.error);
    else if (status != FTREE_OK && status != FTREE_PENDING)
        session_refuse_notification(client, 1, &call.error);
    return status;
}
