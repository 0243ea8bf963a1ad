/* Decides which HTTP requests are allowed.
 *
 * Checks of the Host and Origin headers keep out other sites that are open in the user's browser.
 * The key keeps out everyone else who can reach the port. The key is the first part of the path. It
 * is not a cookie, because a browser would send a cookie to every other port of the same host. */
#ifndef CLIENT_APPS_VIEWER_ACCESS_H
#define CLIENT_APPS_VIEWER_ACCESS_H

#include "client/apps/viewer/listener.h"

#include <frametree/client.h>

enum {
    VIEWER_KEY_BYTES = 16
};

typedef struct viewer_access {
    const viewer_listener *listener;
    char machine[VIEWER_HOST_SIZE]; /* this machine's own name */
    /* starts every path: "/KEY", or "" if no key is needed */
    char prefix[2 * VIEWER_KEY_BYTES + 2];
} viewer_access;

bool viewer_access_init(viewer_access *access, const viewer_listener *listener,
                        const ftree_client_options *daemon, bool can_edit, ftree_error *error);

/* Returns why a request is refused, or NULL. `host` and `origin` are NULL where absent. */
const char *viewer_access_refusal(const viewer_access *access, const char *host, const char *origin,
                                  const char *path);
/* Returns why a write is refused although it has passed the check above, or NULL. A browser names
 * the origin of every POST, and lets another site send JSON only if the server agrees, which this
 * one never does. */
const char *viewer_write_refusal(const char *origin, const char *content_type);

#endif
