/* The private state of a relay. */
#ifndef CLIENT_RELAY_STATE_H
#define CLIENT_RELAY_STATE_H

#include "client/relay/types.h"
#include "core/base/array.h"
#include "core/base/name_table.h"

#include <frametree/client.h>

/* Transport and threads delay a sample by at most this many seconds. */
#define RELAY_LATE 1.0

typedef struct relay_name relay_name;

/* A static frame, a sample or a joint's position. */
typedef struct relay_write {
    relay_name *name;
    const relay_name *parent; /* NULL for a position */
    ftree_time stamp;
    union {
        ftree_pose pose;
        double position;
    };
    ftree_vec3 scale; /* of a sample */
} relay_write;

/* Each kind of problem is reported once for each name. */
typedef enum relay_problem {
    PROBLEM_NAME,
    PROBLEM_NOT_FINITE,
    PROBLEM_ROTATION,
    PROBLEM_KIND,
    PROBLEM_NAMESPACE,
    PROBLEM_LATE,
    PROBLEM_STATIC_CHANGED,
    PROBLEM_REFUSED /* add the status of the refusal to this value */
} relay_problem;

/* A frame or a joint. */
struct relay_name {
    const char *text;  /* as the daemon knows it */
    uint64_t reported; /* a bit for each relay_problem */

    /* What the daemon holds. The kind is also FTREE_ROOT if the daemon has no such frame. */
    ftree_kind kind;
    relay_name *frame;  /* of a joint */
    relay_name *leader; /* of a joint that mimics */

    /* What the source has sent. */
    char *space; /* the namespace that first sent it; NULL if none has */
    bool is_static, unsent;
    relay_write definition; /* if static */
    uint64_t samples;       /* since the history was last cleared */
    ftree_time first;       /* the stamp of the first of those */

    /* `newest` is the source's newest stamp. Before its first sample, it is the daemon's. */
    bool has_newest;
    ftree_time newest;
    double interval;          /* the usual seconds between stamps; 0 if not known yet */
    double accepted_at;       /* when a live source's last sample came, on the monotonic clock */
    ARRAY(ftree_time) stamps; /* the newest stamps of a recording, in order */
    bool had_late_sample;
    uint64_t resets_seen; /* the relay's `resets` at the last sample */
    bool jumped;          /* the last sample was far ahead of `before_jump` */
    ftree_time before_jump;

    /* Samples whose stamps have jumped, all ahead or all back. */
    ARRAY(relay_write) held;
    ftree_time held_newest;
    double held_since;
};

/* A zeroed table is empty. */
typedef struct relay_names {
    name_table index;
    ARRAY(relay_name *) all;
} relay_names;

enum {
    RELAY_BATCH = 4096
};

typedef struct relay_batch {
    size_t count;
    relay_write writes[RELAY_BATCH];
} relay_batch;

struct relay {
    ftree_client *client;
    relay_options options;
    relay_names frames, joints;
    double history;       /* the daemon's, in seconds */
    uint64_t samples_max; /* the most samples that the daemon keeps for a frame */
    relay_totals totals;
    ftree_error failure;

    relay_batch samples, positions, statics;
    relay_batch in_flight; /* samples that the daemon works on while the next are read */
    ftree_error in_flight_answer;
    bool statics_unsent;
    bool statics_are_new; /* the daemon may hold an unsent static frame differently */
    size_t held_count;    /* of the names that have held samples */
    uint64_t resets;      /* how often the source's clock has gone back */
    const relay_name *last_accepted;
    bool is_deferring; /* the last message was not waited for; it has this log time */
    ftree_time deferred;
    const relay_name *resetting; /* the joint whose followers are being cleared */
    union {                      /* a batch as the client takes it */
        ftree_sample samples[RELAY_BATCH];
        ftree_frame frames[RELAY_BATCH];
        ftree_position positions[RELAY_BATCH];
    } request;

    bool reported_history, reported_storage;
    /* Further resets are not reported until then, because one reset affects many frames. */
    double quiet_clock_until[2]; /* for the source's resets, and for playing again */
    double notices_since;
    int notices;
};

#endif
