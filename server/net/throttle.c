#include "server/net/throttle.h"

#include "core/base/hash.h"

/* Milliseconds. A machine may send 20 wrong tokens at once, and then 10 a second. */
enum {
    DELAY = 250,
    COST = 100,
    BURST = 20 * COST
};

/* Returns the part of an address that one machine cannot choose freely. */
static size_t host_bytes(const struct sockaddr_storage *address, const void **bytes) {
    if (address->ss_family == AF_INET) {
        *bytes = &((const struct sockaddr_in *)address)->sin_addr;
        return sizeof(struct in_addr);
    }
    const struct in6_addr *ip = &((const struct sockaddr_in6 *)address)->sin6_addr;
    *bytes = ip;
    return IN6_IS_ADDR_V4MAPPED(ip) ? sizeof *ip : sizeof *ip / 2;
}

static bool is_same_host(const struct sockaddr_storage *a, const struct sockaddr_storage *b) {
    if (a->ss_family == AF_INET)
        return ((const struct sockaddr_in *)a)->sin_addr.s_addr ==
               ((const struct sockaddr_in *)b)->sin_addr.s_addr;
    return IN6_ARE_ADDR_EQUAL(&((const struct sockaddr_in6 *)a)->sin6_addr,
                              &((const struct sockaddr_in6 *)b)->sin6_addr);
}

/* Returns the time until which the client's machine is charged for its wrong tokens, or NULL for
 * the daemon's own machine. That one is not limited, because one of its programs could then keep
 * out all the others, and could get around the limit with another loopback address. */
static uint64_t *account_of(const session *client) {
    const uv_tcp_t *socket = &client->conn.socket.tcp;
    struct sockaddr_storage peer = {0}, own = {0};
    int peer_size = sizeof peer, own_size = sizeof own;
    if (client->conn.socket.handle.type != UV_TCP ||
        uv_tcp_getpeername(socket, (struct sockaddr *)&peer, &peer_size) != 0 ||
        uv_tcp_getsockname(socket, (struct sockaddr *)&own, &own_size) != 0 ||
        is_same_host(&peer, &own))
        return NULL;
    const void *bytes;
    size_t size = host_bytes(&peer, &bytes);
    server *owner = client->server;
    return &owner
                ->guesses_paid_at[hash_bytes(owner->tree->hash_seed, bytes, size) % THROTTLE_SLOTS];
}

bool throttle_admits(const session *client) {
    const uint64_t *paid_at = account_of(client);
    return !paid_at || *paid_at < uv_now(&client->server->loop) + BURST;
}

void throttle_count_wrong_token(session *client) {
    uint64_t *paid_at = account_of(client), now = uv_now(&client->server->loop);
    if (paid_at)
        *paid_at = (*paid_at > now ? *paid_at : now) + COST;
}

/* Every delay has the same length, so the queue is in the order of their ends. */
static void resume_due(uv_timer_t *timer) {
    server *owner = timer->loop->data;
    uint64_t now = uv_now(timer->loop);
    while (!list_is_empty(&owner->delayed)) {
        session *first = container_of(owner->delayed.next, session, conn.in_queue);
        if (first->delayed_until > now) {
            uv_timer_start(timer, resume_due, first->delayed_until - now, 0);
            return;
        }
        list_append(&owner->connections.runnable, &first->conn.in_queue);
    }
}

void throttle_delay(session *client) {
    server *owner = client->server;
    uv_update_time(&owner->loop);
    client->delayed_until = uv_now(&owner->loop) + DELAY;
    list_append(&owner->delayed, &client->conn.in_queue);
    if (!uv_is_active((uv_handle_t *)&owner->delay_timer))
        uv_timer_start(&owner->delay_timer, resume_due, DELAY, 0);
}
