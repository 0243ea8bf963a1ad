/* An excerpt is a small tree that is built for one read of the past. It has the frames that the
 * read can touch, and their samples around its instants. The usual code then answers from it, which
 * is why an answer from disk equals one from memory.
 *
 * The loop thread copies the definitions and the samples in memory (excerpt_copy.c). Another thread
 * adds the samples on disk (excerpt_fill.c). If those name a parent that the excerpt lacks, it is
 * built again with that frame, so that all of it is from one state of the tree. */
#ifndef SERVER_ARCHIVE_EXCERPT_H
#define SERVER_ARCHIVE_EXCERPT_H

#include "server/archive/archive.h"
#include "server/archive/wanted.h"
#include "server/store/change_log.h"

#include <stdatomic.h>

/* Samples from memory, in the form in which they would be on disk. */
typedef struct recent_block {
    block samples;
    node_id parent;
    bool follows; /* No sample lies between it and the block before, or the disk's last. */
} recent_block;

/* What is known about one node of the excerpt's tree, besides its definition. */
typedef struct excerpt_frame {
    node_id live;     /* the daemon's frame, if its samples apply to this definition */
    track disk;       /* a copy, whose series is 0 if no samples on disk apply */
    bool is_read;     /* The request may evaluate its link. */
    bool varies;      /* Its parent or its scale changes. */
    bool is_revived;  /* It has been removed since the revision of `as_of`. */
    bool needs_start; /* It is a static link of that revision, and it may have had a start. */
    /* Memory is complete from this stamp on, or else this is TIME_MAX. */
    ftree_time memory_from;
    ARRAY(recent_block) recent;
} excerpt_frame;

/* The names, which it owns, of the parents that earlier attempts found on disk. */
typedef ARRAY(char *) parent_list;

/* The latest reset of a clock among the frames. Another frame's samples from before it must not be
 * combined with that frame's new ones. */
typedef struct clock_reset {
    int64_t epoch, epoch_before;
    ftree_time from, until; /* the span of the new samples */
} clock_reset;

typedef struct excerpt {
    /* The caller sets these, and zeroes the rest. */
    const rpc_request *request;
    parent_list *parents;
    size_t max_bytes;
    atomic_bool *cancelled;

    ftree_tree *tree;
    wanted wanted;
    struct {
        excerpt_frame **items; /* one for each node that has been copied */
        size_t count, capacity;
    } frames;
    bool reads_all; /* Parents change, so the request may evaluate any link. */
    clock_reset reset;
    size_t bytes;

    /* After excerpt_fill. */
    bool lacks_parents; /* It has added to `parents`. The tree must not be read. */
    bool lacks_commit;  /* It needs samples that have left memory, and are not on disk yet. */
} excerpt;

/* `past` may be NULL. This lets the live tree yield, and does not change it. */
ftree_status excerpt_copy(excerpt *into, ftree_tree *live, const archive *past,
                          const change_log *log, ftree_error *error);
/* It uses nothing of the daemon's but `file`, which is NULL if there is no past on disk. */
ftree_status excerpt_fill(excerpt *self, past_file *file, ftree_error *error);
/* Call this even if a step has failed. */
void excerpt_free(excerpt *self);

/* Finds or adds the node for a past parent. One that has been `removed` since is a tombstone. */
ftree_status excerpt_parent(excerpt *self, const char *name, bool removed, node_id *id,
                            ftree_error *error);
/* Fails with FTREE_LIMIT if the excerpt cannot take this many more bytes. */
ftree_status excerpt_check_size(const excerpt *self, size_t more, ftree_error *error);

/* True if a span is the same link as a static definition. */
bool span_is_link(const tree_span *span, const tree_link *link);

#endif
