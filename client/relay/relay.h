/* Carries a source's tf messages into the daemon: what `play` and the ROS 2 bridge share.
 *
 * The daemon refuses a write whole, while a tf source expects each transform to stand by itself. So
 * the relay sends batches, finds the entries at fault in a refused one, lands the others, and tells
 * of each frame's trouble once. */
#ifndef CLIENT_RELAY_RELAY_H
#define CLIENT_RELAY_RELAY_H

#include "client/formats/recordings/common/tf.h"

#include <frametree/client.h>

typedef struct relay relay;

typedef struct relay_options {
    const char *prefix; /* put before every frame's and joint's name; "" for none */
    bool live;          /* a running system, as opposed to a recording */
    tf_notice_fn *notice;
    void *context;
} relay_options;

/* NULL when out of memory. Borrows the client, which is free for other calls only after
 * relay_flush or relay_survey. */
relay *relay_create(ftree_client *client, const relay_options *options);
void relay_destroy(relay *self);

/* Learns what the daemon holds. Call it first, and now and then for a live source: it recovers from
 * a failure, and has the static frames that the daemon has lost sent again. */
ftree_status relay_survey(relay *self, ftree_error *error);

/* These queue, and send when enough is queued. After a failure they keep only static frames. */
void relay_transform(relay *self, const tf_transform *transform);
void relay_position(relay *self, const char *joint, double position, ftree_time stamp);
/* Call it between messages, so that batches part there. */
void relay_boundary(relay *self);

/* Sends what is queued and waits for the answers. It fails only for what stops all writing, such as
 * a lost connection or a wrong token, and goes on failing until the next survey. */
ftree_status relay_flush(relay *self, ftree_error *error);
bool relay_has_failed(const relay *self);
/* As relay_flush, at the end of a recording. */
ftree_status relay_finish(relay *self, ftree_error *error);
/* After relay_finish: drops the history of the source's frames, to play it again. */
ftree_status relay_rewind(relay *self, ftree_error *error);

/* True if the source has sent this frame, by its name in the daemon. */
bool relay_has_heard(const relay *self, const char *frame);

typedef struct relay_totals {
    uint64_t taken;   /* transforms and positions */
    uint64_t skipped; /* of those */
} relay_totals;

relay_totals relay_get_totals(const relay *self);

/* Seconds on the monotonic clock. */
double relay_now(void);

#endif
