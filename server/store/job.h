/* What one commit is to write, copied out of the tree so that another thread can write it. */
#ifndef SERVER_STORE_JOB_H
#define SERVER_STORE_JOB_H

#include "core/tree/storage/nodes.h"
#include "server/store/change_log.h"

#include <msgpack.h>

typedef struct store_row {
    enum {
        ROW_REMOVED,
        ROW_FRAME,
        ROW_SAMPLE
    } what;
    node_id id; /* NO_NODE if the frame is no longer in the tree */
    bool has_sample;
    history_sample sample;
    ftree_frame frame;
    const char *rest_parent; /* NULL where it is the frame's parent */
    ftree_time static_from;
    motion_overruled overruled;
    uint64_t revision;
} store_row;

/* A job owns its rows and their strings until store_job_free. A zeroed job is empty. */
typedef struct store_job {
    ftree_tree *tree;
    uint64_t added; /* The nodes that already have a row carry this mark. */
    ARRAY(store_row) rows;
    msgpack_zone *strings;
    /* The log on disk keeps the revisions after `trimmed` and up to `committed`, and these follow.
     */
    uint64_t trimmed, committed;
    ARRAY(const log_record *) changes;
    bool forced;     /* Commit even if nothing has changed. */
    bool incomplete; /* Memory ran out, so the commit must fail. */
} store_job;

/* The tree must not be written to while rows are added. */
store_job store_job_start(ftree_tree *tree);
/* Adds the current state of a node. If it is a tombstone or a frame that expires, its row is
 * deleted. A node is added only once. */
void store_job_add(store_job *job, node_id id, bool sample_only);
/* Adds the current state of every frame that the failed job holds. */
void store_job_redo(store_job *job, const store_job *failed);
/* Adds the pending changes, which the job borrows until it has been committed or has failed. */
void store_job_add_log(store_job *job, const change_log *log);
void store_job_free(store_job *job);

static inline bool store_job_is_empty(const store_job *job) {
    return job->rows.count == 0 && !job->forced && !job->incomplete;
}

#endif
