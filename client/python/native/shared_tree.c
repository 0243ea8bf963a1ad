#include "client/python/native/shared_tree.h"

#include "core/base/clock.h"

#include <math.h>
#include <time.h>

ftree_status shared_tree_create(shared_tree *self, ftree_tree_options options, ftree_error *error) {
    options.wall_clock = read_wall_clock;
    options.monotonic_clock = read_monotonic_clock;
    *self = (shared_tree){.next_expiry = INT64_MAX, .mutex = PTHREAD_MUTEX_INITIALIZER};
    ftree_status status = ftree_tree_create(&options, &self->tree, error);
    if (status != FTREE_OK)
        return status;
    pthread_rwlockattr_t kind;
    pthread_rwlockattr_init(&kind);
#ifdef __GLIBC__
    /* By default, readers that overlap would keep a writer out for ever. */
    pthread_rwlockattr_setkind_np(&kind, PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP);
#endif
    pthread_rwlock_init(&self->lock, &kind);
    pthread_rwlockattr_destroy(&kind);
    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&self->written, &monotonic);
    pthread_condattr_destroy(&monotonic);
    return FTREE_OK;
}

void shared_tree_destroy(shared_tree *self) {
    ftree_tree_destroy(self->tree);
    self->tree = NULL;
    pthread_rwlock_destroy(&self->lock);
    pthread_mutex_destroy(&self->mutex);
    pthread_cond_destroy(&self->written);
}

static bool expiry_is_due(shared_tree *self) {
    ftree_time next = self->next_expiry;
    return next != INT64_MAX && clock_nanoseconds(CLOCK_MONOTONIC) >= next;
}

void shared_tree_enter(shared_tree *self, bool writes) {
    if (expiry_is_due(self)) {
        pthread_rwlock_wrlock(&self->lock);
        shared_tree_leave(self, true);
    }
    (writes ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&self->lock);
}

bool shared_tree_try_enter(shared_tree *self, bool writes) {
    return !expiry_is_due(self) &&
           (writes ? pthread_rwlock_trywrlock : pthread_rwlock_tryrdlock)(&self->lock) == 0;
}

void shared_tree_leave(shared_tree *self, bool writes) {
    if (writes) {
        self->next_expiry = ftree_tree_expire(self->tree);
        pthread_mutex_lock(&self->mutex);
        self->writes++;
        pthread_cond_broadcast(&self->written);
        pthread_mutex_unlock(&self->mutex);
    }
    pthread_rwlock_unlock(&self->lock);
}

void shared_tree_await_write(shared_tree *self, uint64_t seen, double deadline) {
    struct timespec until = {(time_t)deadline, (long)(fmod(deadline, 1) * 1e9)};
    pthread_mutex_lock(&self->mutex);
    while (self->writes == seen &&
           pthread_cond_timedwait(&self->written, &self->mutex, &until) == 0) {
    }
    pthread_mutex_unlock(&self->mutex);
}
