/* What the two ways of recording share: the file, and what is known about each frame. */
#ifndef CLIENT_APPS_CLI_RECORDER_H
#define CLIENT_APPS_CLI_RECORDER_H

#include "client/apps/cli/cli.h"
#include "client/formats/recordings/tf_writer.h"
#include "core/base/name_table.h"

/* A pose in a parent. */
typedef struct recorded_link {
    char *parent; /* owned; NULL if there is no link */
    ftree_transform transform;
} recorded_link;

/* Tells a sample that is in the file from one that is not. */
typedef struct recorded_mark {
    ftree_time stamp;
    uint64_t hash;
} recorded_mark;

typedef struct recorded_frame {
    char *name;

    /* From the last listing. */
    bool is_listed, is_moving;
    recorded_link fixed; /* of a static frame, or of a dynamic one that `reparent` holds */
    bool fixed_changed;  /* the listing brought a new `fixed`; the recording clears this */
    size_t samples;      /* in the daemon's memory */
    bool has_oldest;
    ftree_time oldest;                   /* on disk or in memory */
    ftree_time oldest_in_memory, newest; /* only with `samples` */
    double age;

    /* What the file has. */
    recorded_link on_static; /* on /tf_static */
    char *last_parent;       /* of the newest transform on /tf; NULL if there is none */
    ftree_time last;
    bool is_reported;

    /* Only for a span. */
    bool has_timed_link;

    /* Only for a live recording. */
    bool is_followed, is_untimed;
    ftree_time floor, from; /* the earliest stamps that are wanted: at all, and in this request */
    ARRAY(recorded_mark) recent;
} recorded_frame;

typedef struct recorder {
    ftree_client *client;
    tf_writer writer;
    name_table index;
    recorded_frame **frames;
    size_t count, capacity;
    uint64_t written, left_out; /* transforms on /tf; frames with transforms that tf cannot hold */
    ftree_time first, last;     /* the range of the stamps on /tf */
} recorder;

/* Updates what is known of every frame. */
ftree_status recorder_list(recorder *self, ftree_error *error);
/* Adds the frame if it is new. The pointer stays valid. */
recorded_frame *recorder_frame(recorder *self, const char *name);
void recorder_free(recorder *self);

/* These two leave out what tf cannot hold, and warn of it once for each frame. */
void recorder_write(recorder *self, recorded_frame *frame, const ftree_sample *sample,
                    ftree_time logged);
void recorder_write_static(recorder *self, recorded_frame *frame, ftree_time stamp,
                           ftree_time logged);

/* Copies the parent's name, which may be NULL. Returns true if that changed the link. */
bool recorded_link_set(recorded_link *link, const char *parent, const ftree_transform *transform);
bool recorded_link_is(const recorded_link *link, const char *parent,
                      const ftree_transform *transform);

/* True after Ctrl-C, or once the file cannot be written. */
bool recorder_must_stop(const recorder *self);

#endif
