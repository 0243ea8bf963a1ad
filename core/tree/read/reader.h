/* The state of one read: its options, its instant and its failure. It lives on the caller's stack,
 * so reads never modify the tree. A function that takes a reader and returns false has stored the
 * reason in `fault`. The message is only formatted if the caller wants one. */
#ifndef CORE_TREE_READ_READER_H
#define CORE_TREE_READ_READER_H

#include "core/base/assert.h"
#include "core/tree/storage/nodes.h"

/* Links that one call may evaluate, which bounds the time that it takes. */
enum {
    READER_MAX_LINKS = 20000000
};

typedef struct tree_fault {
    ftree_status status;
    node_id id;    /* the frame at fault */
    node_id other; /* for FTREE_DISCONNECTED, the target's root; `id` is the source's */
    ftree_time instant;
} tree_fault;

/* Gives the fast paths a moving link's samples from somewhere other than the tree. `fetch` returns
 * NULL if they must decline the link: its parent can change, or it is restored or stale. The
 * result must last until the read ends. Its rows may be torn, but not its header. */
typedef struct history_source {
    const tree_history *(*fetch)(void *context, node_id id);
    void *context;
} history_source;

typedef struct tree_reader {
    const ftree_tree *tree;
    const history_source *source; /* NULL for the tree's own samples */
    bool timed;                   /* every link at `instant`; else each link's newest pose */
    ftree_time instant;
    ftree_interpolation interpolation;
    bool strict;
    uint64_t hold, max_age, max_gap; /* nanoseconds; a bound of 0 is no bound */
    ftree_time now;                  /* monotonic; read only for `max_age` */
    uint64_t links;
    tree_fault fault;
} tree_reader;

/* The stamp and the flags that the links of a path contribute to an answer. */
typedef struct path_summary {
    ftree_time stamp; /* the oldest of the links' newest stamps */
    node_id resting;  /* a link that gave its rest pose, or NO_NODE */
    bool has_stamp, restored, gap;
} path_summary;

#define EMPTY_SUMMARY ((path_summary){TIME_MAX, NO_NODE, false, false, false})

static inline void summary_add_stamp(path_summary *summary, ftree_time stamp) {
    summary->has_stamp = true;
    summary->stamp = stamp < summary->stamp ? stamp : summary->stamp;
}

static inline void summary_merge(path_summary *summary, path_summary more) {
    if (more.has_stamp)
        summary_add_stamp(summary, more.stamp);
    summary->restored |= more.restored;
    summary->gap |= more.gap;
    summary->resting = summary->resting != NO_NODE ? summary->resting : more.resting;
}

static inline ftree_flags summary_flags(path_summary summary) {
    return (ftree_flags){
        .at_rest = summary.resting != NO_NODE, .restored = summary.restored, .gap = summary.gap};
}

/* Checks the options, and replaces NULL ones by the defaults. */
ftree_status reader_start(tree_reader *reader, const ftree_tree *tree,
                          const ftree_lookup_options **options, ftree_error *error);

static inline void reader_seek(tree_reader *reader, ftree_time instant) {
    reader->timed = true;
    reader->instant = instant;
}

static inline bool reader_fail(tree_reader *reader, ftree_status status, node_id id) {
    ASSERT(status != FTREE_OK);
    reader->fault = (tree_fault){status, id, NO_NODE, reader->instant};
    return false;
}

static inline bool reader_within_budget(tree_reader *reader) {
    return reader->links <= READER_MAX_LINKS || reader_fail(reader, FTREE_LIMIT, NO_NODE);
}

#endif
