/* What a mirror's thread and its readers share. */
#ifndef CLIENT_LIB_MIRROR_STATE_H
#define CLIENT_LIB_MIRROR_STATE_H

#include "client/lib/mirror/left_right.h"
#include "client/lib/mirror/local_copy.h"

#include <frametree/mirror.h>

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it keeps the threads apart */
struct ftree_mirror {
    left_right copies;
    alignas(CACHE_LINES) atomic_bool answering;
    bool answer_offline, may_share;
    rpc_request *request;
    alignas(CACHE_LINES) copy_pool windows, wholes; /* for readers of shared memory */

    alignas(CACHE_LINES) pthread_mutex_t lock; /* protects this group of members */
    pthread_cond_t changed;
    uint64_t events; /* it counts each new front copy and each lost connection */
    uint64_t syncs_asked, syncs_done, updates;
    uint64_t last_write; /* what side_last_write gave when `updates` last rose */
    double confirmed;    /* when the daemon was last known to have sent everything */
    bool has_tried, connected;
    bool wants_samples; /* shared memory does not work for a reader, so stop using it */
    ftree_error why;

    /* Only the mirror's thread uses this group. */
    client_channel channel;
    bool syncing, sharing;
    uint64_t sync_covers;
    double sync_sent;

    int wake; /* an eventfd, as is the channel's `cancel` */
    pthread_t thread;
    bool has_thread;
};

/* The caller of the next three functions holds the lock. */

/* Waits for `changed`. Returns false once `deadline`, on the monotonic clock, has passed. */
bool mirror_wait(ftree_mirror *self, double deadline);
/* Counts an update if the shared samples have changed since the last one, or with `forced`. No
 * message announces those changes, so they are counted when someone asks. */
void mirror_count_update(ftree_mirror *self, bool forced);
/* Returns FTREE_UNREACHABLE. */
ftree_status mirror_explain_offline(const ftree_mirror *self, ftree_error *error);

#endif
