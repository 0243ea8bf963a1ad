#include "server/net/probes.h"

#include "core/base/thread.h"
#include "proto/wire/probe.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

enum {
    OBSERVE_MILLISECONDS = 50
};

/* ---- The thread ---- */

/* Returns false if the thread must stop. */
static bool await_client(probe_responder *self) {
    struct pollfd watched[MAX_LISTENERS + 1] = {{self->stop, POLLIN, 0}};
    for (size_t i = 0; i < self->listener_count; i++)
        watched[i + 1] = (struct pollfd){self->descriptors[i], POLLIN, 0};
    pthread_mutex_lock(&self->lock);
    bool holds_clients = self->accepted_count > 0; /* They may yet send a probe's request. */
    pthread_mutex_unlock(&self->lock);
    poll(watched, self->listener_count + 1, holds_clients ? 0 : -1);
    return !watched[0].revents;
}

/* A loop that waits for a lock or for a disk uses no processor time, and counts as frozen. */
static bool loop_is_busy(probe_responder *self) {
    struct timespec before = {0}, after = {0};
    unsigned iterations = self->iterations;
    clock_gettime(self->loop_clock, &before);
    poll(&(struct pollfd){self->stop, POLLIN, 0}, 1, OBSERVE_MILLISECONDS);
    clock_gettime(self->loop_clock, &after);
    return self->iterations == iterations &&
           (after.tv_nsec != before.tv_nsec || after.tv_sec != before.tv_sec);
}

/* Returns true if the client was a probe, which is now answered and closed. */
static bool answer_if_probe(int descriptor) {
    char bytes[sizeof PROBE_REQUEST];
    ssize_t size = recv(descriptor, bytes, sizeof bytes, MSG_PEEK);
    if (size <= 0 || !is_probe(bytes, (size_t)size))
        return false;
    recv(descriptor, bytes, sizeof bytes, 0); /* Closing with unread input would reset it. */
    send(descriptor, PROBE_REPLY, sizeof PROBE_REPLY - 1, MSG_NOSIGNAL);
    close(descriptor);
    return true;
}

static void serve_clients(probe_responder *self) {
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->listener_count; i++)
        for (int fd;
             self->accepted_count < MAX_ACCEPTED &&
             (fd = accept4(self->descriptors[i], NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC)) >= 0;)
            self->accepted[self->accepted_count++] =
                (struct accepted_client){self->listeners[i], fd};
    size_t kept = 0;
    for (size_t i = 0; i < self->accepted_count; i++)
        if (!answer_if_probe(self->accepted[i].descriptor))
            self->accepted[kept++] = self->accepted[i];
    self->accepted_count = kept;
    pthread_mutex_unlock(&self->lock);
    if (kept > 0)
        uv_async_send(&self->hand_over);
}

static void *run(void *context) {
    probe_responder *self = context;
    while (await_client(self))
        if (loop_is_busy(self))
            serve_clients(self);
    return NULL;
}

/* ---- The loop ---- */

static void count_iteration(uv_check_t *handle) {
    probe_responder *self = handle->data;
    self->iterations++;
}

static void hand_over(uv_async_t *handle) {
    probe_responder *self = handle->data;
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->accepted_count; i++)
        self->on_accepted(self->accepted[i].listener, self->accepted[i].descriptor);
    self->accepted_count = 0;
    pthread_mutex_unlock(&self->lock);
}

int probes_start(probe_responder *self, uv_loop_t *loop) {
    for (size_t i = 0; i < self->listener_count; i++)
        uv_fileno((uv_handle_t *)self->listeners[i], &self->descriptors[i]);
    pthread_mutex_init(&self->lock, NULL);
    uv_check_init(loop, &self->count_iteration);
    uv_check_start(&self->count_iteration, count_iteration);
    int failure = -uv_async_init(loop, &self->hand_over, hand_over);
    self->count_iteration.data = self->hand_over.data = self;
    if (failure || (failure = pthread_getcpuclockid(pthread_self(), &self->loop_clock)))
        return failure;
    if ((self->stop = eventfd(0, EFD_CLOEXEC)) < 0)
        return errno;
    failure = thread_start(&self->thread, run, self);
    if (failure)
        close(self->stop);
    self->running = !failure;
    return failure;
}

void probes_stop(probe_responder *self) {
    if (!self->running)
        return;
    self->running = false;
    eventfd_write(self->stop, 1);
    pthread_join(self->thread, NULL);
    close(self->stop);
    while (self->accepted_count > 0)
        close(self->accepted[--self->accepted_count].descriptor);
}
