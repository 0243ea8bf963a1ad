#include "client/apps/fleet/broker/streams.h"

#include "client/apps/fleet/wire/definitions.h"

#include <string.h>

enum {
    REQUEST_MILLISECONDS = 2000,
    CLUSTER_REPLICAS = 3
};

typedef natsStatus stream_call(jsStreamInfo **, jsCtx *, jsStreamConfig *, jsOptions *,
                               jsErrCode *);

static subject join(const char *before, const char *owner, const char *after) {
    subject joined;
    snprintf(joined.text, sizeof joined.text, "%s%s%s", before, owner, after);
    return joined;
}

/* `prefix` starts the subjects of the API. NULL means this account's own. */
static jsCtx *open_api(connection *conn, const char *prefix) {
    jsOptions options = {.Prefix = prefix, .Wait = REQUEST_MILLISECONDS};
    jsCtx *api = NULL;
    require_memory(natsConnection_JetStream(&api, conn->nats, &options) == NATS_OK);
    return api;
}

/* `call` is js_AddStream or js_UpdateStream. */
static natsStatus configure(jsCtx *api, const char *owner, int replicas, stream_call *call) {
    subject name = join("ft_", owner, ""), definitions = join("ft.", owner, ".defs.*"),
            poses = join("ft.", owner, ".poses.*");
    jsStreamConfig config;
    jsStreamConfig_Init(&config);
    config.Name = name.text;
    config.Subjects = (const char *[]){definitions.text, poses.text};
    config.SubjectsLen = 2;
    config.MaxMsgsPerSubject = 1;
    config.Replicas = replicas;
    return call(NULL, api, &config, NULL, NULL);
}

typedef struct stream_state {
    uint64_t messages;
    bool lacks_replicas;
} stream_state;

static natsStatus read_state(jsCtx *api, const char *owner, stream_state *state) {
    jsStreamInfo *info = NULL;
    natsStatus status = js_GetStreamInfo(&info, api, join("ft_", owner, "").text, NULL, NULL);
    state->messages = info ? info->State.Msgs : 0;
    state->lacks_replicas = info && info->Cluster && info->Cluster->Name && info->Config &&
                            info->Config->Replicas < CLUSTER_REPLICAS;
    jsStreamInfo_Destroy(info);
    return status;
}

natsStatus stream_ensure(connection *conn, bool *is_empty) {
    const char *owner = conn->settings->name;
    jsCtx *api = open_api(conn, NULL);
    stream_state state;
    natsStatus status = read_state(api, owner, &state);
    *is_empty = status == NATS_NOT_FOUND || (status == NATS_OK && state.messages == 0);
    /* A broker with too few servers refuses the replicas. A cluster may only be starting, so it is
     * asked again at each check. */
    if (status == NATS_NOT_FOUND &&
        (status = configure(api, owner, CLUSTER_REPLICAS, js_AddStream)) == NATS_ERR)
        status = configure(api, owner, 1, js_AddStream);
    else if (state.lacks_replicas)
        configure(api, owner, CLUSTER_REPLICAS, js_UpdateStream);
    jsCtx_Destroy(api);
    return status;
}

/* nats-server 2.9.10 crashes if it is asked for a message of a stream that it is still creating. So
 * a stream is read only after this has found that it holds something. */
static natsStatus check_readable(jsCtx *api, const char *owner) {
    stream_state state;
    natsStatus status = read_state(api, owner, &state);
    return status == NATS_OK && state.messages == 0 ? NATS_NOT_FOUND : status;
}

/* This asks the stream's leader. A direct get may be answered by a replica that is behind. */
static natsStatus get_last(jsCtx *api, const char *owner, message_type type, size_t part,
                           natsMsg **message) {
    return js_GetLastMsg(message, api, join("ft_", owner, "").text,
                         subject_make(owner, type, part).text, NULL, NULL);
}

static byte_reader bytes_of(const natsMsg *message) {
    return (byte_reader){(const uint8_t *)natsMsg_GetData(message),
                         (size_t)natsMsg_GetDataLength(message), false};
}

natsStatus stream_check(connection *conn, size_t part, uint64_t digest) {
    jsCtx *api = open_api(conn, NULL);
    natsMsg *message = NULL;
    natsStatus status = check_readable(api, conn->settings->name);
    if (status == NATS_OK)
        status = get_last(api, conn->settings->name, MESSAGE_DEFINITIONS, part, &message);
    if (status == NATS_OK) {
        byte_reader in = bytes_of(message);
        status = header_read(&in).digest == digest ? NATS_OK : NATS_NOT_FOUND;
    }
    natsMsg_Destroy(message);
    jsCtx_Destroy(api);
    return status;
}

/* Definitions say how many parts they have. Poses are read until a part is missing. */
static natsStatus fetch_parts(connection *conn, jsCtx *api, const char *owner, message_type type) {
    natsStatus status = NATS_OK;
    for (size_t part = 0, count = MAX_PARTS; part < count && status == NATS_OK; part++) {
        natsMsg *message = NULL;
        if ((status = get_last(api, owner, type, part, &message)) != NATS_OK)
            break;
        byte_reader in = bytes_of(message);
        inbox_add(&conn->inbox, subject_make(owner, type, part).text, in.at, in.left, true);
        header_read(&in);
        if (type == MESSAGE_DEFINITIONS)
            count = part_number_read(&in).count;
        status = in.failed ? NATS_ERR : NATS_OK;
        natsMsg_Destroy(message);
    }
    return status;
}

static natsStatus fetch_through(connection *conn, const char *prefix, const char *owner) {
    jsCtx *api = open_api(conn, prefix);
    natsStatus status = check_readable(api, owner);
    if (status == NATS_OK)
        status = fetch_parts(conn, api, owner, MESSAGE_DEFINITIONS);
    if (status == NATS_OK)
        fetch_parts(conn, api, owner, MESSAGE_POSES);
    jsCtx_Destroy(api);
    return status;
}

/* If the owner has an account of its own, this account imports its API as ft-api.OWNER. */
void stream_fetch(connection *conn, const char *owner) {
    if (fetch_through(conn, join("ft-api.", owner, "").text, owner) == NATS_NO_RESPONDERS)
        fetch_through(conn, NULL, owner);
}

natsStatus streams_list(connection *conn, void (*on_owner)(void *context, const char *name),
                        void *context) {
    jsCtx *api = open_api(conn, NULL);
    jsStreamNamesList *names = NULL;
    natsStatus status = js_StreamNames(&names, api, NULL, NULL);
    for (int i = 0; status == NATS_OK && i < names->Count; i++) {
        owner_name owner;
        if (strncmp(names->List[i], "ft_", 3) == 0 &&
            owner_name_parse(names->List[i] + 3, '\0', &owner))
            on_owner(context, owner.text);
    }
    jsStreamNamesList_Destroy(names);
    jsCtx_Destroy(api);
    return status == NATS_NOT_FOUND ? NATS_OK : status;
}
