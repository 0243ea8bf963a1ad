/* The three questions that the page asks about the tree. They are the page's alone, and change with
 * it; page/api.js describes the answers. */
#ifndef CLIENT_APPS_VIEWER_API_H
#define CLIENT_APPS_VIEWER_API_H

#include <frametree/client.h>

typedef struct viewer_reply {
    unsigned status; /* of HTTP */
    const char *type;
    char *body; /* from malloc; NULL where memory ran out */
    size_t size;
} viewer_reply;

viewer_reply viewer_frames(ftree_client *client);
/* Of every frame in the target's tree. Binary, as it is asked for many times a second. */
viewer_reply viewer_poses(ftree_client *client, const char *target);
viewer_reply viewer_lookup(ftree_client *client, const char *target, const char *source);

/* The error's code and message, as JSON. */
viewer_reply viewer_failure(const ftree_error *error);

#endif
