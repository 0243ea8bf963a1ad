/* Runs a function in a forked copy of the daemon, and brings its result back through a pipe.
 *
 * The child sees all memory as it was at the fork, while the daemon goes on writing. The function
 * may read the tree and allocate. It must not use the loop, a descriptor or another thread's
 * data. */
#ifndef SERVER_WORK_CHILD_H
#define SERVER_WORK_CHILD_H

#include "core/tree/storage/nodes.h"
#include "proto/wire/buffer.h"

#include <sys/types.h>

enum {
    JOB_OUTPUT, /* This part holds whole messages for the client. */
    JOB_STATE,  /* The parts from this one on are for the job's owner. */
    JOB_PARTS = JOB_STATE + 3
};

typedef struct job_result {
    ftree_status status;
    bool lost; /* The child gave no result, and `error` says why. */
    ftree_error error;
    uint64_t loop_time; /* The nanoseconds for which the job held up the loop. */
    wire_buffer parts[JOB_PARTS];
} job_result;

/* The result starts zeroed. */
typedef void job_fn(void *context, job_result *result);

typedef struct child {
    pid_t pid;
    int pipe; /* It does not block. The caller closes it. */
    struct {
        ftree_status status;
        ftree_error error;
        size_t sizes[JOB_PARTS];
    } header;
    size_t header_received;
} child;

/* Returns false and sets errno on failure. The caller reaps the process. */
bool child_start(child *self, ftree_tree *tree, job_fn *work, void *context);
/* Reads a bounded piece from the pipe. Returns true once the result is whole or lost. */
bool child_receive(child *self, job_result *result);

#endif
