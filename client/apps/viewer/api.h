/* The three requests that the page makes about the tree. They are not a public API, and they change
 * with the page. page/api.js describes the answers. */
#ifndef CLIENT_APPS_VIEWER_API_H
#define CLIENT_APPS_VIEWER_API_H

#include <frametree/client.h>

typedef struct viewer_reply {
    unsigned status; /* the HTTP status */
    const char *type;
    char *body; /* from malloc; NULL where memory ran out */
    size_t size;
} viewer_reply;

viewer_reply viewer_frames(ftree_client *client);
/* Returns the pose of every frame in the target's tree. The reply is binary, because the page asks
 * for it many times a second. */
viewer_reply viewer_poses(ftree_client *client, const char *target);
viewer_reply viewer_lookup(ftree_client *client, const char *target, const char *source);

/* The error's code and message, as JSON. */
viewer_reply viewer_failure(const ftree_error *error);

#endif
