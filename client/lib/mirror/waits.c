#include "client/lib/mirror/waits.h"

#include "core/base/error.h"
#include "core/base/monotonic.h"

#include <sys/eventfd.h>

enum {
    /* A reader gives up on shared memory after this many attempts, if they also took this long. */
    MAX_ATTEMPTS = 32,
    MAX_RETRY_MILLISECONDS = 250,
    /* It spins for longer than a commit takes. Then it sleeps, as the daemon may need its core. */
    SPINS = 1000
};

/* Seconds. The daemon wakes the futex, but our own thread cannot do so reliably. */
#define COMMIT_WAIT 0.02

/* ---- Writes ---- */

write_ticket ticket_take(ftree_mirror *mirror) {
    pthread_mutex_lock(&mirror->lock);
    write_ticket ticket = {.events = mirror->events};
    const mirror_side *side;
    atomic_uint *visit = left_right_enter(&mirror->copies, &side);
    if (side_is_shared(side) && mirror->connected) {
        ticket.futex = (const void *)&view_header(&side->segment)->commits;
        ticket.commits = view_header(&side->segment)->commits;
    }
    left_right_leave(visit);
    pthread_mutex_unlock(&mirror->lock);
    return ticket;
}

void ticket_wait(ftree_mirror *mirror, write_ticket ticket, bool samples, double deadline) {
    if (ticket.futex && samples) {
        segment_await_commit(ticket.futex, ticket.commits,
                             fmin(fmax(deadline - monotonic_now(), 0), COMMIT_WAIT));
        return;
    }
    pthread_mutex_lock(&mirror->lock);
    while (mirror->events == ticket.events && mirror_wait(mirror, deadline)) {
    }
    pthread_mutex_unlock(&mirror->lock);
}

ftree_mirror_state ftree_mirror_wait(ftree_mirror *mirror, uint64_t updates, double timeout) {
    double deadline = monotonic_now() + fmax(timeout, 0);
    for (;;) {
        write_ticket ticket = ticket_take(mirror);
        ftree_mirror_state state = ftree_mirror_get_state(mirror, NULL);
        if (state.updates != updates || monotonic_now() >= deadline)
            return state;
        ticket_wait(mirror, ticket, true, deadline);
    }
}

/* ---- Retries ---- */

typedef enum obstacle {
    OBSTACLE_NONE,
    OBSTACLE_COMMIT,    /* the daemon is overwriting rows */
    OBSTACLE_DEFINITION /* our thread has yet to apply a message */
} obstacle;

static obstacle find_obstacle(ftree_mirror *mirror, const read_retry *retry) {
    const mirror_side *side;
    atomic_uint *visit = left_right_enter(&mirror->copies, &side);
    obstacle found = OBSTACLE_NONE;
    if (side->generation == retry->generation && side->shape < retry->shape)
        found = OBSTACLE_DEFINITION;
    else if (side->generation == retry->generation && segment_sequence(&side->segment) % 2)
        found = OBSTACLE_COMMIT;
    left_right_leave(visit);
    return found;
}

static bool has_tried_enough(read_retry *retry) {
    double now = monotonic_now();
    retry->since = retry->attempts++ ? retry->since : now;
    return retry->attempts > MAX_ATTEMPTS && now > retry->since + MAX_RETRY_MILLISECONDS * 1e-3;
}

static ftree_status await_no_obstacle(ftree_mirror *mirror, const read_retry *retry,
                                      ftree_error *error) {
    for (;;) {
        write_ticket ticket = ticket_take(mirror);
        obstacle found = find_obstacle(mirror, retry);
        if (found == OBSTACLE_NONE)
            return FTREE_OK;
        pthread_mutex_lock(&mirror->lock);
        ftree_status status = mirror->connected ? FTREE_OK : mirror_explain_offline(mirror, error);
        pthread_mutex_unlock(&mirror->lock);
        if (status != FTREE_OK)
            return status;
        ticket_wait(mirror, ticket, found == OBSTACLE_COMMIT, INFINITY);
    }
}

ftree_status retry_wait(ftree_mirror *mirror, read_retry *retry, ftree_error *error) {
    if (retry->outcome == COPY_NO_MEMORY)
        return error_no_memory(error);
    if (retry->outcome != COPY_BEHIND)
        retry->shape = 0;
    if (has_tried_enough(retry)) {
        pthread_mutex_lock(&mirror->lock);
        mirror->wants_samples = true;
        pthread_mutex_unlock(&mirror->lock);
        eventfd_write(mirror->wake, 1);
        retry->shape = SEGMENT_ABANDONED; /* only the side of the next reset will do */
    }
    obstacle found = find_obstacle(mirror, retry);
    for (int i = 0; found == OBSTACLE_COMMIT && i < SPINS; i++)
        found = find_obstacle(mirror, retry);
    return found == OBSTACLE_NONE ? FTREE_OK : await_no_obstacle(mirror, retry, error);
}
