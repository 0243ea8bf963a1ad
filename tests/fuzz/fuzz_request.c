/* The input is what one client sends to a new daemon. All that comes back must be whole messages,
 * and the database must load afterwards. */
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"
#include "server/server.h"
#include "tests/fuzz/scratch.h"

#include <errno.h>
#include <signal.h>

typedef struct peer {
    scratch_folder folder;
    int fd;
    const uint8_t *unsent, *end;
    wire_buffer received;
    wire_scan scan;
} peer;

/* False at the end of the stream. */
static bool receive(peer *self) {
    char bytes[1 << 16];
    ssize_t size = recv(self->fd, bytes, sizeof bytes, MSG_DONTWAIT);
    if (size <= 0)
        return size < 0 && errno == EAGAIN;
    wire_buffer *in = &self->received;
    buffer_append(in, bytes, (size_t)size);
    for (scan_result verdict; (verdict = scan_message(&self->scan, in->data, in->size,
                                                      MAX_MESSAGE_BYTES)) != SCAN_PARTIAL;
         scan_reset(&self->scan)) {
        if (verdict != SCAN_WHOLE)
            abort();
        buffer_consume(in, self->scan.size);
    }
    return true;
}

static bool only_waits_are_left(server *daemon) {
    const connection *conn = container_of(daemon->connections.all.next, connection, in_pool);
    return daemon->wait_count > 0 && conn->input_ended;
}

/* The client runs in the daemon's own loop. */
static void on_iteration(uv_idle_t *handle) {
    peer *self = handle->data;
    if (self->fd < 0) {
        self->fd = socket(AF_UNIX, SOCK_STREAM, 0);
        if (connect(self->fd, (struct sockaddr *)&self->folder.socket, sizeof self->folder.socket))
            abort();
    }
    ssize_t sent = send(self->fd, self->unsent, (size_t)(self->end - self->unsent), MSG_DONTWAIT);
    self->unsent += sent > 0 ? sent : 0;
    if (self->unsent == self->end)
        shutdown(self->fd, SHUT_WR);
    bool open = receive(self);
    if (!open && self->received.size > 0)
        abort();
    if (!open || only_waits_are_left(handle->loop->data))
        uv_stop(handle->loop);
}

/* With no client, it only loads the file. */
static void run_daemon(const server_settings *settings, const char *db, peer *client) {
    sigset_t mask; /* closing blocks every signal, libFuzzer's alarm among them */
    pthread_sigmask(SIG_SETMASK, NULL, &mask);
    server daemon;
    uv_idle_t turns = {.data = client};
    ftree_error error;
    ftree_status status = server_open(&daemon, settings, db, &error);
    if (status == FTREE_OK && client) {
        uv_idle_init(&daemon.loop, &turns);
        uv_idle_start(&turns, on_iteration);
        status = server_run(&daemon, &error);
    }
    if (status != FTREE_OK || server_close(&daemon, &error) != FTREE_OK) {
        log_line("%s", error.message);
        abort();
    }
    if (daemon.wait_count || daemon.subscription_count || daemon.connections.buffer_bytes)
        abort();
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    signal(SIGPIPE, SIG_IGN);
    peer client = {.folder = scratch_make(), .fd = -1, .unsent = data, .end = data + size};
    scan_reset(&client.scan);
    char *words[] = {"frametreed",
                     "--listen",
                     client.folder.address,
                     "--max-frames=40",
                     "--max-waits=4",
                     "--max-subscriptions=4",
                     "--max-history-bytes=64K"};
    server_settings settings;
    if (settings_read(sizeof words / sizeof *words, words, &settings, NULL) != FTREE_OK)
        abort();

    /* Syncing is slow, so only some inputs get a file. */
    char db[64];
    snprintf(db, sizeof db, "%s/frames.db", client.folder.path);
    bool durable = size % 16 == 0;
    run_daemon(&settings, durable ? db : NULL, &client);
    if (durable)
        run_daemon(&settings, db, NULL);

    close(client.fd);
    buffer_free(&client.received);
    unlink(db);
    scratch_remove(&client.folder);
    return 0;
}
