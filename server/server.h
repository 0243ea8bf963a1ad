/* The daemon: one event loop, which owns the tree and every session. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "server/net/state.h"

/* Loads the database at `db`, or keeps nothing if that is NULL. The server borrows `settings` and
 * `db` until server_close, which must be called even if this fails. */
ftree_status server_open(server *self, const server_settings *settings, const char *db,
                         ftree_error *error);
/* Listens, and serves until SIGTERM or SIGINT. */
ftree_status server_run(server *self, ftree_error *error);
/* Frees everything. It fails if the last samples could not be saved. */
ftree_status server_close(server *self, ftree_error *error);

#endif
