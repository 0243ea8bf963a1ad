/* A read-only web view of a daemon's tree, served on threads of its own. */
#ifndef CLIENT_APPS_VIEWER_VIEWER_H
#define CLIENT_APPS_VIEWER_VIEWER_H

#include <frametree/client.h>

typedef struct viewer viewer;

/* Starts serving, whether or not the daemon runs. `listen` is HOST:PORT or [IPV6]:PORT. NULL means
 * the default address, or a free loopback port if that is taken. The strings of `daemon` must stay
 * valid until viewer_stop. On failure it returns NULL, with FTREE_INVALID if `listen` is
 * malformed. */
viewer *viewer_start(const char *listen, const ftree_client_options *daemon, ftree_error *error);
/* The page's address, which holds the key if there is one. */
const char *viewer_url(const viewer *self);
/* Waits for the requests under way. */
void viewer_stop(viewer *self);

#endif
