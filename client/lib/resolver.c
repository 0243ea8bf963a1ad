#include "client/lib/resolver.h"

#include "core/base/thread.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct resolver {
    atomic_int owners; /* the caller and the thread */
    wire_address address;
    int done;           /* an eventfd */
    atomic_int outcome; /* it is stored after `peers` */
    struct addrinfo *peers;
};

static int resolve(const wire_address *address, int flags, struct addrinfo **peers) {
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV | flags};
    int outcome = getaddrinfo(address->host, address->port, &hints, peers);
    if (outcome != 0)
        *peers = NULL;
    return outcome;
}

struct addrinfo *resolve_number(const wire_address *address) {
    struct addrinfo *peers;
    resolve(address, AI_NUMERICHOST, &peers);
    return peers;
}

static void destroy(resolver *self) {
    if (self->peers)
        freeaddrinfo(self->peers);
    if (self->done >= 0)
        close(self->done);
    free(self);
}

void resolver_release(resolver *self) {
    if (self && --self->owners == 0)
        destroy(self);
}

static void *run(void *context) {
    resolver *self = context;
    self->outcome = resolve(&self->address, 0, &self->peers);
    eventfd_write(self->done, 1);
    resolver_release(self);
    return NULL;
}

resolver *resolver_start(const wire_address *address) {
    resolver *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (resolver){.owners = 2, .address = *address, .done = eventfd(0, EFD_CLOEXEC)};
    pthread_t thread;
    int failure = self->done < 0 ? errno : thread_start(&thread, run, self);
    if (self->done < 0 || failure) {
        destroy(self);
        errno = failure;
        return NULL;
    }
    pthread_detach(thread);
    return self;
}

int resolver_fd(const resolver *self) {
    return self->done;
}

int resolver_take(resolver *self, struct addrinfo **peers) {
    int outcome = self->outcome;
    *peers = self->peers;
    self->peers = NULL;
    return outcome;
}
