/* A tree that threads share: many may read it, or one may write. It knows nothing of Python. */
#ifndef CLIENT_PYTHON_NATIVE_SHARED_TREE_H
#define CLIENT_PYTHON_NATIVE_SHARED_TREE_H

#include <frametree/tree.h>

#include <pthread.h>
#include <stdatomic.h>

typedef struct shared_tree {
    ftree_tree *tree;
    pthread_rwlock_t lock;
    _Atomic ftree_time next_expiry;
    atomic_uint_fast64_t writes; /* so far */
    pthread_mutex_t mutex;       /* for `written` */
    pthread_cond_t written;
} shared_tree;

/* The tree gets the system's clocks. */
ftree_status shared_tree_create(shared_tree *self, ftree_tree_options options, ftree_error *error);
void shared_tree_destroy(shared_tree *self);

/* Takes the lock, after removing the frames whose `ttl` has run out. */
void shared_tree_enter(shared_tree *self, bool writes);
/* Does the same if that is possible at once, and else returns false. */
bool shared_tree_try_enter(shared_tree *self, bool writes);
void shared_tree_leave(shared_tree *self, bool writes);

/* Returns once `writes` has passed `seen`, or at the deadline, on the monotonic clock. */
void shared_tree_await_write(shared_tree *self, uint64_t seen, double deadline);

#endif
