/* The inside of a relay. */
#ifndef CLIENT_RELAY_STATE_H
#define CLIENT_RELAY_STATE_H

#include "client/relay/relay.h"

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
} relay_write;

/* Each is told once for each name. */
typedef enum relay_trouble {
    TROUBLE_NAME,
    TROUBLE_NOT_FINITE,
    TROUBLE_ROTATION,
    TROUBLE_KIND,
    TROUBLE_NAMESPACE,
    TROUBLE_LATE,
    TROUBLE_REFUSED /* and on from here, one for each status */
} relay_trouble;

/* A frame or a joint. It stays where it is for as long as the relay lasts. */
struct relay_name {
    const char *text; /* as the daemon knows it */
    uint64_t told;    /* a bit for each relay_trouble */

    /* What the daemon holds. FTREE_ROOT stands for nothing too. */
    ftree_kind kind;
    relay_name *frame;  /* of a joint */
    relay_name *leader; /* of a joint that mimics */

    /* What the source has sent. */
    char *space; /* the namespace that first sent it; NULL if none has */
    bool is_static, unsent;
    relay_write definition; /* if static */
    uint64_t samples;       /* since the history was last cleared */
    ftree_time first;       /* of those */

    bool has_newest; /* the source's or, before its first sample, the daemon's */
    ftree_time newest;
    relay_write suspect; /* held back because its stamp jumped; no name if there is none */
    double suspect_since;
};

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
    void *frames, *joints; /* tsearch(3) trees of relay_name */
    double history;        /* the daemon's, in seconds */
    uint64_t samples_max;  /* that it keeps of a frame */
    relay_totals totals;
    ftree_error failure;

    relay_batch samples, positions, statics;
    relay_batch in_flight; /* samples that the daemon works on while the next are read */
    ftree_error in_flight_answer;
    bool statics_unsent;
    bool statics_are_new; /* one of those is not static in the daemon yet */
    size_t suspects;
    const relay_name *resetting; /* the joint whose followers are being cleared */
    union {                      /* a batch as the client takes it */
        ftree_sample samples[RELAY_BATCH];
        ftree_frame frames[RELAY_BATCH];
        ftree_position positions[RELAY_BATCH];
    } request;

    bool told_history, told_storage;
    double quiet_clock_until; /* one reset moves every frame's clock, and is told once */
    double notices_since;
    int notices;
};

/* ---- names.c ---- */

/* NULL if it is absent. */
relay_name *relay_find(void *const *tree, const char *text);
/* Adds it if need be. NULL, with the relay failed, when out of memory. */
relay_name *relay_intern(relay *self, void **tree, const char *prefix, const char *text);
void relay_walk(const void *tree, void (*visit)(relay *self, relay_name *name), relay *self);
void relay_free_names(void *tree);

void relay_notice(relay *self, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* True if the caller should tell of this trouble now. */
bool relay_is_news(relay *self, relay_name *name, unsigned trouble);
/* Counts it, and tells of it if it is news. */
void relay_skip(relay *self, const relay_write *write, unsigned trouble, const char *cause);
void relay_out_of_memory(relay *self);

/* ---- clock.c ---- */

/* Queues a sample or a position, unless its stamp has gone back and that is yet to be judged. */
void relay_admit(relay *self, const relay_write *write);
/* Judges the live ones that have waited long enough or, at the `end`, all. */
void relay_judge_suspects(relay *self, bool end);
void relay_forget_history(relay *self, relay_name *name);

/* ---- send.c ---- */

void relay_queue(relay *self, const relay_write *write);
/* Leaves the samples in flight. */
void relay_send(relay *self);
/* Waits for them, after which the client is free. */
void relay_settle(relay *self);
/* True, and skipped, if the write does not fit what its frame is. */
bool relay_is_misfit(relay *self, const relay_write *write, bool is_static);
/* Keeps the first failure. */
void relay_fail(relay *self, const ftree_error *error);

/* ---- survey.c ---- */

/* Needs the client free. */
void relay_list_frames(relay *self);

#endif
