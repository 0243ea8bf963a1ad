/* A live copy of the daemon's tree, or of a part of it, in the caller's process.
 *
 * A thread of the mirror's own keeps it current, and catches up after a lost connection or a
 * restart of the daemon. Any number of threads may read at once, and each read sees the daemon's
 * tree as it was between two writes. With a `unix:` address, the samples are read from the daemon's
 * shared memory and are not copied. A lookup takes no lock and makes no system call, unless it has
 * a `timeout`, or it reads shared memory just as the daemon redefines one of its frames. */
#ifndef FRAMETREE_MIRROR_H
#define FRAMETREE_MIRROR_H

#include <frametree/client.h>
#include <frametree/query.h>
#include <frametree/tree.h>

FTREE_BEGIN_DECLS

typedef struct ftree_mirror ftree_mirror;

typedef struct ftree_mirror_options {
    /* With `lazy`, opening needs no daemon. Otherwise it returns once the copy is complete. */
    ftree_client_options client;
    /* Copy only these frames and their ancestors, which is enough for any lookup between them. They
     * need not exist yet. NULL means every frame. */
    const char *const *frames;
    size_t frame_count;
    /* While disconnected, answer from the last state instead of returning FTREE_UNREACHABLE. This
     * takes effect only after the first complete copy. */
    bool answer_offline;
    union {
        /* Copy the samples over the socket even with a `unix:` address. That costs time and memory,
         * but a lookup then never waits for the daemon. */
        bool no_shared_memory;
        uint64_t reserved_alignment;
    };
    uint64_t reserved[3];
} ftree_mirror_options;

typedef struct ftree_mirror_state {
    bool connected;     /* connected, and caught up with the daemon */
    double age;         /* seconds since the daemon last confirmed the copy, which it does at least
                           once a second; infinite before the first time */
    uint64_t updates;   /* the number of updates applied so far */
    bool shared_memory; /* it reads the samples from the daemon's shared memory */
    uint64_t reserved[3];
} ftree_mirror_state;

FTREE_API ftree_status ftree_mirror_open(const ftree_mirror_options *options, ftree_mirror **mirror,
                                         ftree_error *error);
/* No thread may be reading the mirror during this call. */
FTREE_API void ftree_mirror_close(ftree_mirror *mirror);

/* While disconnected, `why` (which may be NULL) gets the reason. */
FTREE_API ftree_mirror_state ftree_mirror_get_state(ftree_mirror *mirror, ftree_error *why);

/* Waits up to `timeout` seconds until the state's count of updates is no longer `updates`, and
 * returns the state. Use it to act on each change without polling. */
FTREE_API ftree_mirror_state ftree_mirror_wait(ftree_mirror *mirror, uint64_t updates,
                                               double timeout);

/* Waits up to `timeout` seconds until the copy holds every write that the daemon had answered
 * before this call. */
FTREE_API ftree_status ftree_mirror_sync(ftree_mirror *mirror, double timeout, ftree_error *error);

/* With the option `timeout`, it waits as a client's lookup does. */
FTREE_API ftree_status ftree_mirror_lookup(ftree_mirror *mirror, const char *target,
                                           const char *source, const ftree_lookup_options *options,
                                           ftree_result *result, ftree_error *error);

/* Like ftree_tree_prepare_query. Its reads may also have a `timeout`. The query must not be read
 * once the mirror is closed. */
FTREE_API ftree_status ftree_mirror_prepare_query(ftree_mirror *mirror, const char *target,
                                                  const char *const *sources, size_t count,
                                                  ftree_query **query, ftree_error *error);

/* Calls `read` with the copy. It may use any read in <frametree/tree.h>, and all of them see the
 * same state. Updates may wait until it returns, so keep it short and do not call
 * ftree_mirror_sync from it. With shared memory, the first call copies every history. Returns what
 * `read` returns. */
typedef ftree_status ftree_read_fn(void *context, const ftree_tree *tree, ftree_error *error);
FTREE_API ftree_status ftree_mirror_read(ftree_mirror *mirror, ftree_read_fn *read, void *context,
                                         ftree_error *error);

FTREE_END_DECLS

#endif
