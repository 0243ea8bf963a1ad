#include "server/work/hang_up.h"

#include <poll.h>

enum {
    CHECK_MILLISECONDS = 50,
    ARRAY_OF_FOUR = 0x94,
    UINT_8 = 0xcc
};

/* Over TCP, a client that has gone looks like one that has only shut down its sending side, until
 * it is sent something. Every reply starts with the same byte, so that byte is sent ahead if the
 * next output can only be a reply. */
static void probe(session *client) {
    connection *conn = &client->conn;
    if (client->probe != PROBE_NONE || client->subscription_count > 0 || client->replication ||
        conn->out.size > 0 || conn->sending.size > 0)
        return;
    client->probe = PROBE_QUEUED;
    buffer_append(&conn->out, &(uint8_t){ARRAY_OF_FOUR}, 1);
    connection_schedule_flush(conn);
}

/* Dropping the reply's own first byte would move all the others. It becomes part of the next value
 * instead, which is the type 1: `cc 01` is a longer way to write `01`. */
void hang_up_on_flush(session *client) {
    wire_buffer *out = &client->conn.out;
    if (client->probe == PROBE_NONE)
        return;
    size_t reply = client->probe == PROBE_QUEUED;
    client->probe = out->size > reply ? PROBE_NONE : PROBE_SENT;
    if (out->size > reply) {
        ASSERT((uint8_t)out->data[reply] == ARRAY_OF_FOUR);
        out->data[reply] = (char)UINT_8;
    }
}

static void check(session *client) {
    struct pollfd socket = {.fd = -1, .events = POLLRDHUP};
    uv_fileno(&client->conn.socket.handle, &socket.fd);
    if (poll(&socket, 1, 0) <= 0)
        return;
    if (socket.revents & (POLLHUP | POLLERR))
        connection_close(&client->conn);
    else
        probe(client);
}

static void check_all(uv_timer_t *timer) {
    server *owner = timer->loop->data;
    for (list_node *at = owner->working.next; at != &owner->working;) {
        session *client = container_of(at, session, conn.in_queue);
        at = at->next;
        check(client);
    }
    if (list_is_empty(&owner->working))
        uv_timer_stop(timer);
}

void hang_up_watch(session *client) {
    server *owner = client->server;
    list_append(&owner->working, &client->conn.in_queue);
    if (!uv_is_active((uv_handle_t *)&owner->hang_up_timer))
        uv_timer_start(&owner->hang_up_timer, check_all, CHECK_MILLISECONDS, CHECK_MILLISECONDS);
}
