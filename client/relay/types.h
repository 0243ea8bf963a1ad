/* The types that relay.h shares with the relay's private files. */
#ifndef CLIENT_RELAY_TYPES_H
#define CLIENT_RELAY_TYPES_H

#include "client/formats/recordings/common/tf.h"

#include <frametree/types.h>

typedef struct relay relay;

typedef struct relay_options {
    const char *prefix; /* put before every frame's and joint's name; "" for none */
    bool live;          /* a running system, as opposed to a recording */
    tf_notice_fn *notice;
    void *context;
    const char *joint_prefix; /* used instead of `prefix` for joints; NULL means `prefix` */
    /* For the writes of static frames; may be NULL. A dry run sends no samples either. */
    const ftree_edit_options *edit;
} relay_options;

typedef struct relay_totals {
    uint64_t taken;   /* transforms and positions */
    uint64_t skipped; /* how many of those were not written */
    /* How many of a recording's samples replaced one with the same stamp. A repeat is found among
     * the frame's newest 4096 stamps. */
    uint64_t replaced;
} relay_totals;

#endif
