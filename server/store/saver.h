/* Keeps the database up to date with the tree. The loop thread records what has changed and copies
 * it into a job. The store thread commits one job at a time, and is the only user of the SQLite
 * connection while it runs. Call these functions only on the loop thread. */
#ifndef SERVER_STORE_SAVER_H
#define SERVER_STORE_SAVER_H

#include "core/tree/storage/nodes.h"
#include "server/store/change_log.h"

#include <uv.h>

typedef struct saver saver;

/* Loads the file into the empty tree and log. The saver borrows them, the loop and the path until
 * saver_destroy. `interval` is how many seconds a new sample waits before it is saved. */
ftree_status saver_open(uv_loop_t *loop, ftree_tree *tree, change_log *log, const char *path,
                        double interval, saver **opened, ftree_error *error);
/* Finishes the current job, saves what is left, and closes the file. */
ftree_status saver_stop(saver *self, ftree_error *error);
/* Call this after the loop has closed its handles. `self` may be NULL. */
void saver_destroy(saver *self);

void saver_notice(saver *self, node_id id, unsigned change);
/* Calls batch_release for a batch that has been saved, without marking its frames as dirty. */
void saver_release_batch(saver *self);

bool saver_is_busy(const saver *self);
/* Returns true if it is time to save samples, or to try again after a failure. */
bool saver_is_due(const saver *self);
/* Returns the error of the last job, or NULL. It is valid until the next job finishes. */
const ftree_error *saver_failure(const saver *self);
uint64_t saver_commits(const saver *self);

/* Saves these in one commit: the open batch and its changes if there is one, every frame that
 * `publish` has made or moved, all that the last job failed to save, and the newest samples if they
 * are due. The file therefore always holds a shape that the tree has had. `done` is called in a
 * later loop iteration, or by saver_stop. */
typedef void saver_done_fn(void *context, const ftree_error *failure);
void saver_start(saver *self, saver_done_fn *done, void *context);

#endif
