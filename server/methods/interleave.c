#include "server/methods/interleave.h"

#include "core/tree/storage/yield.h"
#include "proto/messages/poses.h"
#include "proto/messages/request.h"
#include "proto/wire/rpc.h"
#include "server/base/counters.h"
#include "server/net/session.h"

#include <poll.h>
#include <sys/socket.h>

enum {
    INTERVAL_NANOSECONDS = 1000000,
    PEEK_BYTES = 4096
};

/* A reply to an idle session cannot overtake another. TLS does not let us peek. */
static bool is_idle(const session *client) {
    const connection *conn = &client->conn;
    return conn->state == CONNECTION_OPEN && !conn->tls && list_is_empty(&conn->in_queue) &&
           conn->in.size == 0 && conn->out.size == 0 && conn->sending.size == 0 &&
           !conn->out.failed && conn->descriptor < 0 && !client->held &&
           client->probe == PROBE_NONE && client->admission == ADMITTED &&
           client->access != ACCESS_NONE;
}

static bool can_read(const ftree_tree *tree, const rpc_request *request) {
    const ftree_lookup_options *options = &request->lookup;
    bool timed = options->time.kind != FTREE_LATEST || options->fixed;
    return !options->has_as_of && yield_can_read(tree, request->source, timed) &&
           (!request->target || yield_can_read(tree, request->target, timed)) &&
           (!options->fixed || yield_can_read(tree, options->fixed, timed));
}

/* Returns false unless the message is a lookup that succeeds. One that fails may have to wait. */
static bool answer(server *owner, const char *bytes, msgpack_zone *zone, wire_buffer *out) {
    const ftree_tree *tree = owner->tree;
    uint64_t began = uv_hrtime();
    rpc_message message;
    if (rpc_unpack(bytes, zone, &message) != FTREE_OK || message.type != RPC_REQUEST ||
        method_find(message.method) != METHOD_LOOKUP)
        return false;
    rpc_request request;
    ftree_result result;
    wire_decoder decoder = {.zone = zone};
    request_decode(&decoder, METHOD_LOOKUP, message.params, &request);
    if (decoder.status != FTREE_OK || !can_read(tree, &request) ||
        ftree_tree_lookup(tree, request.target, request.source, &request.lookup, &result, NULL) !=
            FTREE_OK)
        return false;
    rpc_pack_success(out, message.id);
    pack_result(out, &result);
    counters_add_call(owner->counters, (counted_call){METHOD_LOOKUP, FTREE_OK, began});
    return true;
}

/* Returns the number of bytes that it has answered. */
static size_t answer_all(session *client, const char *bytes, size_t size, msgpack_zone *zone) {
    size_t done = 0;
    wire_scan scan;
    for (scan_reset(&scan);
         done < size && scan_message(&scan, bytes + done, size - done, PEEK_BYTES) == SCAN_WHOLE &&
         answer(client->server, bytes + done, zone, &client->conn.out);
         scan_reset(&scan))
        done += scan.size;
    msgpack_zone_clear(zone);
    return done;
}

/* The loop sends what the socket does not take, and closes the connection if `out` has failed. */
static void serve(session *client, int socket, msgpack_zone *zone) {
    char bytes[PEEK_BYTES];
    wire_buffer *out = &client->conn.out;
    ssize_t size = recv(socket, bytes, sizeof bytes, MSG_PEEK | MSG_DONTWAIT);
    size_t done = size > 0 ? answer_all(client, bytes, (size_t)size, zone) : 0;
    if (done == 0)
        return;
    out->failed |= recv(socket, bytes, done, MSG_DONTWAIT) != (ssize_t)done;
    ssize_t sent =
        out->failed ? 0 : send(socket, out->data, out->size, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (sent > 0)
        buffer_consume(out, (size_t)sent);
    connection_schedule_flush(&client->conn);
}

static void serve_idle_sessions(server *owner) {
    ARRAY(struct pollfd) sockets = {0};
    ARRAY(session *) clients = {0};
    const list_node *all = &owner->connections.all;
    for (list_node *at = all->next; at != all; at = at->next) {
        session *client = container_of(at, session, conn.in_pool);
        struct pollfd socket = {.events = POLLIN};
        if (is_idle(client) && uv_fileno(&client->conn.socket.handle, &socket.fd) == 0 &&
            !(array_push(&clients, client) && array_push(&sockets, socket)))
            break;
    }
    msgpack_zone zone;
    if (sockets.count > 0 && poll(sockets.items, sockets.count, 0) > 0 &&
        msgpack_zone_init(&zone, MSGPACK_ZONE_CHUNK_SIZE)) {
        for (size_t i = 0; i < sockets.count; i++)
            if (sockets.items[i].revents & POLLIN)
                serve(clients.items[i], sockets.items[i].fd, &zone);
        msgpack_zone_destroy(&zone);
    }
    free(sockets.items);
    free(clients.items);
}

/* The write keeps at least half of the time, however many clients there are. */
void interleave_lookups(void *context) {
    server *owner = context;
    uint64_t now = uv_hrtime();
    if (owner->interleave_after == 0)
        owner->interleave_after = now + INTERVAL_NANOSECONDS;
    if (now < owner->interleave_after)
        return;
    serve_idle_sessions(owner);
    uint64_t spent = uv_hrtime() - now;
    owner->interleave_after =
        now + spent + (spent > INTERVAL_NANOSECONDS ? spent : INTERVAL_NANOSECONDS);
}
