/* Who may ask.
 *
 * The Host and Origin headers keep out other sites that are open in the user's browser. The key
 * keeps out everyone else who can reach the port. It is the first part of the path rather than a
 * cookie, which a browser would send to every other port of the same host. */
#ifndef CLIENT_APPS_VIEWER_GUARD_H
#define CLIENT_APPS_VIEWER_GUARD_H

#include "client/apps/viewer/listener.h"

#include <frametree/client.h>

enum {
    VIEWER_KEY_BYTES = 16
};

typedef struct viewer_guard {
    const viewer_listener *listener;
    char machine[VIEWER_HOST_SIZE];        /* this machine's own name */
    char prefix[2 * VIEWER_KEY_BYTES + 2]; /* of every path: "/KEY", or "" where none is needed */
} viewer_guard;

bool viewer_guard_init(viewer_guard *guard, const viewer_listener *listener,
                       const ftree_client_options *daemon, ftree_error *error);

/* Returns why a request is refused, or NULL. `host` and `origin` are NULL where absent. */
const char *viewer_guard_refusal(const viewer_guard *guard, const char *host, const char *origin,
                                 const char *path);

#endif
