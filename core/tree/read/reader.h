/* The state of one read: its options, its instant, and what went wrong. It lives on the caller's
 * stack, so reads leave the tree untouched. A function that takes one and returns false has left
 * the reason in `fault`, which is put into words only if someone asks. */
#ifndef CORE_TREE_READ_READER_H
#define CORE_TREE_READ_READER_H

#include "core/tree/storage/nodes.h"

/* Links that one call may evaluate, which bounds the time that it takes. */
enum {
    READER_MAX_LINKS = 20000000
};

typedef struct tree_fault {
    ftree_status status;
    node_id id;    /* the frame at fault */
    node_id other; /* of FTREE_DISCONNECTED: the target's root, `id` being the source's */
    ftree_time instant;
} tree_fault;

typedef struct tree_reader {
    const ftree_tree *tree;
    bool timed; /* every link at `instant`; else each link's newest pose */
    ftree_time instant;
    ftree_interpolation interpolation;
    uint64_t hold, max_age; /* nanoseconds; a `max_age` of 0 is no bound */
    ftree_time now;         /* monotonic; read only for `max_age` */
    uint64_t links;
    tree_fault fault;
} tree_reader;

/* What the links of a path had to say besides their poses. */
typedef struct path_notes {
    ftree_time stamp; /* the oldest of the links' newest stamps */
    node_id resting;  /* a link that gave its rest pose, or NO_NODE */
    bool has_stamp, restored;
} path_notes;

#define NO_NOTES ((path_notes){TIME_MAX, NO_NODE, false, false})

static inline void notes_add_stamp(path_notes *notes, ftree_time stamp) {
    notes->has_stamp = true;
    notes->stamp = stamp < notes->stamp ? stamp : notes->stamp;
}

static inline void notes_merge(path_notes *notes, path_notes more) {
    if (more.has_stamp)
        notes_add_stamp(notes, more.stamp);
    notes->restored |= more.restored;
    notes->resting = notes->resting != NO_NODE ? notes->resting : more.resting;
}

/* Checks the options, and replaces NULL ones by the defaults. */
ftree_status reader_start(tree_reader *reader, const ftree_tree *tree,
                          const ftree_lookup_options **options, ftree_error *error);

static inline void reader_seek(tree_reader *reader, ftree_time instant) {
    reader->timed = true;
    reader->instant = instant;
}

static inline bool reader_fail(tree_reader *reader, ftree_status status, node_id id) {
    reader->fault = (tree_fault){status, id, NO_NODE, reader->instant};
    return false;
}

static inline bool reader_within_budget(tree_reader *reader) {
    return reader->links <= READER_MAX_LINKS || reader_fail(reader, FTREE_LIMIT, NO_NODE);
}

/* Puts the fault of a read of `source` in `target` (NO_NODE for the root) into words. */
ftree_status reader_explain(const tree_reader *reader, node_id target, node_id source,
                            ftree_error *error);

#endif
