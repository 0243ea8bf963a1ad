/* A web view of a daemon's tree, served on threads of its own. */
#ifndef CLIENT_APPS_VIEWER_VIEWER_H
#define CLIENT_APPS_VIEWER_VIEWER_H

#include "client/apps/viewer/models.h"

#include <frametree/client.h>

typedef struct viewer viewer;

/* What it points to must stay valid until viewer_stop. */
typedef struct viewer_options {
    /* HOST:PORT or [IPV6]:PORT. NULL: the default address, or a free loopback port if that is
     * taken. */
    const char *listen;
    ftree_client_options daemon;
    const viewer_models *models;
    bool can_edit; /* the page may set joints */
} viewer_options;

/* Starts serving, whether or not the daemon runs. On failure it returns NULL, with FTREE_INVALID if
 * `listen` is malformed. */
viewer *viewer_start(const viewer_options *options, ftree_error *error);
/* The page's address, which holds the key if there is one. */
const char *viewer_url(const viewer *self);
/* Waits for the requests under way. */
void viewer_stop(viewer *self);

#endif
