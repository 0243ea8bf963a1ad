/* The SQLite file. One thread at a time may use a store. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "server/store/job.h"

typedef struct store store;

/* Creates the file if there is none, and loads it into an empty tree and an empty log. A refused
 * file is not changed. The store borrows `path` until store_close. */
ftree_status store_open(const char *path, ftree_tree *tree, change_log *log, store **opened,
                        ftree_error *error);
void store_close(store *self);

/* Writes the job in one synced transaction. It never reads the job's tree. */
ftree_status store_commit(store *self, const store_job *job, ftree_error *error);

/* Copies the database at `path`, which a daemon may be using, to a file that is not there yet. */
ftree_status store_backup(const char *path, const char *copy, ftree_error *error);

#endif
