/* The handlers of `hello`, `info` and `ping`. */
#include "core/base/error.h"
#include "core/base/utf8.h"
#include "core/tree/read/reader.h"
#include "proto/messages/results.h"
#include "server/archive/archive.h"
#include "server/methods/conflicts.h"
#include "server/methods/handlers.h"
#include "server/net/credentials.h"
#include "server/net/throttle.h"
#include "server/store/saver.h"

static ftree_status describe_daemon(rpc_call *call) {
    const server *owner = call->client->server;
    const server_settings *settings = owner->settings;
    ftree_info info = {.version = FRAMETREE_VERSION,
                       .protocol = PROTOCOL_VERSION,
                       .history = settings->history,
                       .uptime = duration_seconds(uv_hrtime() - owner->started),
                       .frames = owner->tree->frame_count,
                       .connections = owner->connection_count,
                       .waits = owner->wait_count,
                       .subscriptions = owner->subscription_count,
                       .history_bytes = owner->tree->history_bytes,
                       .buffer_bytes = owner->connections.buffer_bytes,
                       .refused_notifications = owner->refused_notifications,
                       .revision = owner->log->committed,
                       .keep = settings->keep,
                       .keep_bytes = settings->keep_bytes,
                       .read_only = call->client->access == ACCESS_READ,
                       .limits = {.message_bytes = MAX_MESSAGE_BYTES,
                                  .nesting = MAX_NESTING,
                                  .entries = MAX_ENTRIES,
                                  .samples = HISTORY_MAX_SAMPLES,
                                  .links = READER_MAX_LINKS,
                                  .frames = settings->max_frames,
                                  .history_bytes = settings->max_history_bytes,
                                  .connections = settings->max_connections,
                                  .buffer_bytes = settings->max_buffer_bytes,
                                  .waits = settings->max_waits,
                                  .subscriptions = settings->max_subscriptions,
                                  .unsent_bytes = settings->max_unsent_bytes,
                                  .log_bytes = settings->max_log_bytes}};
    if (owner->saver) {
        const ftree_error *failure = saver_failure(owner->saver);
        const ftree_error *past_failure = owner->archive ? archive_failure(owner->archive) : NULL;
        failure = failure ? failure : past_failure;
        info.past_failed = past_failure;
        info.past_bytes = owner->archive ? owner->archive->bytes : 0;
        info.commits = saver_commits(owner->saver);
        text_make_printable(info.storage_error, sizeof info.storage_error,
                            failure ? failure->message : "");
    }
    pack_info(call->out, &info);
    return FTREE_OK;
}

ftree_status call_ping(rpc_call *call) {
    pack_nil(call->out);
    return FTREE_OK;
}

ftree_status call_info(rpc_call *call) {
    conflicts_note_told(call->client);
    return describe_daemon(call);
}

/* Returns true if the answer must wait. The `hello` is then handled again. */
static bool must_wait(session *client, const char *token, session_access *access,
                      const access_rule **rule) {
    bool was_delayed = client->was_delayed;
    if (!was_delayed && !throttle_admits(client))
        return true;
    *access = credentials_check(client->server, token, rule);
    client->was_delayed = *access == ACCESS_NONE && !was_delayed;
    if (client->was_delayed) {
        throttle_count_wrong_token(client);
        log_limited(&client->server->connection_log, "%s gave a wrong token", client->name);
    }
    return client->was_delayed;
}

ftree_status call_hello(rpc_call *call) {
    session *client = call->client;
    const char *name = call->request.name ? name_trim(call->request.name) : NULL;
    const char *token = call->request.token;
    session_access access = client->access;
    const access_rule *rule = client->rule;
    if (token && settings_need_token(client->server->settings) &&
        must_wait(client, token, &access, &rule)) {
        throttle_delay(client);
        call->paused = true;
        return FTREE_PENDING;
    }
    if (access == ACCESS_NONE)
        return error_set(&call->error, FTREE_DENIED, NULL, "%s",
                         token ? "the token is wrong" : "this daemon needs a 'token'");
    if (name && name_check(name, "connection", &call->error) != FTREE_OK)
        return FTREE_INVALID;

    if (name)
        session_set_name(client, name);
    session_set_rule(client, rule);
    session_grant(client, access);
    return describe_daemon(call);
}
