#include "tests/client/lib/peer.h"

#include "tests/client/lib/fixture.h"

#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <unistd.h>

static bool hear(int fd) {
    char request[4096];
    return recv(fd, request, sizeof request, 0) > 0;
}

static void say(const test_peer *self, int fd, peer_bytes bytes) {
    size_t step = self->dribble ? 1 : bytes.size;
    for (size_t at = 0; at < bytes.size; at += step) {
        send(fd, bytes.data + at, step, MSG_NOSIGNAL);
        pause_for(0.0005);
    }
}

static void *serve(void *context) {
    /* [1, 0, nil, {"version": "x"}] */
    static const peer_bytes hello = BYTES("\x94\x01\x00\xc0\x81\xa7version\xa1x");
    test_peer *self = context;
    for (int fd; (fd = accept4(self->listener, NULL, NULL, SOCK_CLOEXEC)) >= 0; close(fd)) {
        setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
        hear(fd);
        say(self, fd, self->greeting.size ? self->greeting : hello);
        self->requests += hear(fd);
        say(self, fd, self->answer);
        while (self->linger && hear(fd)) {
        }
    }
    return NULL;
}

void peer_listen(test_peer *self, int backlog) {
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    self->listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    ck_assert(bind(self->listener, (struct sockaddr *)&address, size) == 0 &&
              listen(self->listener, backlog) == 0 &&
              getsockname(self->listener, (struct sockaddr *)&address, &size) == 0);
    snprintf(self->address, sizeof self->address, "127.0.0.1:%d", ntohs(address.sin_port));
}

void peer_start(test_peer *self) {
    peer_listen(self, 4);
    ck_assert_int_eq(pthread_create(&self->thread, NULL, serve, self), 0);
}

void peer_stop(test_peer *self) {
    shutdown(self->listener, SHUT_RDWR);
    pthread_join(self->thread, NULL);
    close(self->listener);
}
