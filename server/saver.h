/* Keeps the file in step with the tree. The loop thread notes what has changed and copies it into
 * a job; the store thread, which alone uses the SQLite connection, commits one job at a time. */
#ifndef SERVER_SAVER_H
#define SERVER_SAVER_H

#include "server/server.h"

typedef struct saver saver;

/* Loads the file into the server's tree, and sets `owner->saver`. */
ftree_status saver_open(server *owner, const char *path, ftree_error *error);
/* Finishes the job in hand, saves what is left, and closes the file. */
ftree_status saver_stop(saver *self, ftree_error *error);
/* Once the loop has closed its handles. It may be NULL. */
void saver_destroy(saver *self);

void saver_notice(saver *self, node_id id, unsigned change);
/* batch_release, for a batch that is saved already. */
void saver_release_batch(saver *self);

bool saver_is_busy(const saver *self);
/* It is time to save samples, or to try again after a failure. */
bool saver_is_due(const saver *self);
/* Of the last job, or NULL. */
const ftree_error *saver_failure(const saver *self);
uint64_t saver_commits(const saver *self);

/* Saves the open batch if there is one, every frame that `publish` has made or moved, all that the
 * last job failed to save, and the newest samples if they are due. Since that is all in one commit,
 * the file always holds a shape that the tree has had. `done` is called in a later turn. */
typedef void saver_done_fn(server *owner, const ftree_error *failure);
void saver_start(saver *self, saver_done_fn *done);

#endif
