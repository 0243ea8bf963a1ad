/* The requests that the page makes about the tree. They are not a public API, and they change with
 * the page. page/api.js describes the answers. */
#ifndef CLIENT_APPS_VIEWER_API_H
#define CLIENT_APPS_VIEWER_API_H

#include "client/apps/viewer/reply.h"

#include <frametree/client.h>

/* The parameters of a request. A name that is absent is "", which the daemon refuses. */
typedef struct viewer_query {
    const char *target, *source;
    ftree_when time;
    ftree_time from, to; /* in this order */
    size_t count;        /* of instants from `from` to `to`; at least 2 */
    int64_t revision;    /* the one that the page has seen, or -1 */
} viewer_query;

typedef viewer_reply viewer_answer_fn(ftree_client *client, const viewer_query *query);

/* Seconds. In the past, as in the live view, a link that has stopped keeps its last sample. */
#define VIEWER_HOLD 1e9

/* api_frames.c */
viewer_answer_fn viewer_frames;
/* api_lookup.c: one transform, in every form that it has. */
viewer_answer_fn viewer_lookup;
/* api_poses.c: every frame of the target's tree. It is binary, because the page asks for it many
 * times a second. */
viewer_answer_fn viewer_poses;
/* api_history.c: where the source's origin was over a span, and the gaps in that span. */
viewer_answer_fn viewer_trail, viewer_gaps;
/* api_edits.c: the source's newest edits. */
viewer_answer_fn viewer_log;
/* api_edits.c: the only write. Its body maps joints to positions. */
viewer_reply viewer_set_joints(ftree_client *client, const char *body);

#endif
