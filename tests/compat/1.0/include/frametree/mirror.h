/* A live copy of the daemon's tree, or of a part of it, in the caller's process.
 *
 * A thread of the mirror's own keeps it current, and catches up after a lost connection or a
 * restart of the daemon. Any number of threads may read at once; reads take no lock and make no
 * system call, and each sees the daemon's tree as it was between two writes. */
#ifndef FRAMETREE_MIRROR_H
#define FRAMETREE_MIRROR_H

#include <frametree/client.h>
#include <frametree/tree.h>

FTREE_BEGIN_DECLS

typedef struct ftree_mirror ftree_mirror;

typedef struct ftree_mirror_options {
    /* With `lazy`, opening needs no daemon. Else it returns once the copy is whole. */
    ftree_client_options client;
    /* Copy only these frames and their ancestors, which answers any lookup among them. They need
     * not exist yet. NULL: every frame. */
    const char *const *frames;
    size_t frame_count;
    /* Go on answering from the last state while disconnected, rather than FTREE_UNREACHABLE.
     * Before the first copy there is no such state. */
    bool answer_offline;
    uint64_t reserved[4];
} ftree_mirror_options;

typedef struct ftree_mirror_state {
    bool connected;   /* and caught up */
    double age;       /* seconds since the daemon last confirmed the copy, which it does at least
                         once a second; infinite before the first time */
    uint64_t updates; /* applied so far */
    uint64_t reserved[4];
} ftree_mirror_state;

FTREE_API ftree_status ftree_mirror_open(const ftree_mirror_options *options, ftree_mirror **mirror,
                                         ftree_error *error);
/* No thread may be reading. */
FTREE_API void ftree_mirror_close(ftree_mirror *mirror);

/* While disconnected, `why` (which may be NULL) gets the reason. */
FTREE_API ftree_mirror_state ftree_mirror_get_state(ftree_mirror *mirror, ftree_error *why);

/* Waits up to `timeout` seconds until the copy holds every write that the daemon had answered
 * before this call. */
FTREE_API ftree_status ftree_mirror_sync(ftree_mirror *mirror, double timeout, ftree_error *error);

FTREE_API ftree_status ftree_mirror_lookup(ftree_mirror *mirror, const char *target,
                                           const char *source, const ftree_lookup_options *options,
                                           ftree_result *result, ftree_error *error);

/* Lends the copy to `read`, for any of the reads in <frametree/tree.h>, all on one state. Updates
 * wait meanwhile, so be brief, and do not call ftree_mirror_sync. Returns what `read` returns. */
typedef ftree_status ftree_read_fn(void *context, const ftree_tree *tree, ftree_error *error);
FTREE_API ftree_status ftree_mirror_read(ftree_mirror *mirror, ftree_read_fn *read, void *context,
                                         ftree_error *error);

FTREE_END_DECLS

#endif
