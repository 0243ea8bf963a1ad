/* A job is a heavy read. It waits for its turn, runs in a child process, and has its output added
 * to the client's. Only a few run at once, and only one for each session. */
#ifndef SERVER_WORK_JOBS_H
#define SERVER_WORK_JOBS_H

#include "server/net/session.h"
#include "server/work/child.h"

typedef struct job job;

/* Returns false if memory has run out. */
bool jobs_open(server *owner);
/* Call this after the connections have been closed. Free `owner->jobs` after the loop has closed
 * its handles. */
void jobs_close(server *owner);

/* `work` sees the tree as it is when the job starts. It runs in the daemon itself if no process can
 * be made. `done` then runs in the daemon and may take parts of the result, and the job is freed.
 * Returns NULL if memory has run out. */
job *job_add(session *client, job_fn *work, job_fn *done, void *context);
/* Stops and frees a job before its `done`. `self` may be NULL. */
void job_cancel(job *self);

/* Starts at most one job, so that the loop polls between two forks. Returns true if it did. It must
 * not be called during a write. */
bool jobs_start_next(server *owner);
/* Ends the jobs that have their result. Call it just after the connections have been flushed. */
void jobs_deliver(server *owner);

#endif
