/* Answers probes (proto/wire/probe.h) while one long write holds up the loop, so that clients do
 * not take a busy daemon for a frozen one.
 *
 * A thread sleeps until a client connects. If the loop then stays in one iteration and is using the
 * processor, the thread accepts the waiting clients. It answers those that are probes, and leaves
 * the others for the loop. */
#ifndef SERVER_NET_PROBES_H
#define SERVER_NET_PROBES_H

#include "server/base/settings.h"

#include <stdatomic.h>
#include <uv.h>

enum {
    MAX_ACCEPTED = 256
};

/* It runs on the loop, and owns `descriptor`, a client of that listener. */
typedef void accepted_fn(uv_stream_t *listener, int descriptor);

typedef struct probe_responder {
    /* The caller sets these, and zeroes the rest. */
    uv_stream_t *listeners[MAX_LISTENERS];
    size_t listener_count;
    accepted_fn *on_accepted;

    int descriptors[MAX_LISTENERS];
    int stop; /* an eventfd */
    bool running;
    pthread_t thread;
    clockid_t loop_clock;
    atomic_uint iterations;
    uv_check_t count_iteration;
    uv_async_t hand_over;

    pthread_mutex_t lock; /* It protects the members below. */
    struct accepted_client {
        uv_stream_t *listener;
        int descriptor;
    } accepted[MAX_ACCEPTED];
    size_t accepted_count;
} probe_responder;

/* Call it on the loop's thread, once the listeners listen. Returns 0, or an errno. `self` must last
 * until the loop has closed its handles. */
int probes_start(probe_responder *self, uv_loop_t *loop);
/* Call it before the listeners are closed. It does nothing if the thread was not started. */
void probes_stop(probe_responder *self);

#endif
