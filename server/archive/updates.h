/* The changes to the file that the loop thread queues, and how the writer applies each one.
 * Applying a list twice gives the same past as applying it once. */
#ifndef SERVER_ARCHIVE_UPDATES_H
#define SERVER_ARCHIVE_UPDATES_H

#include "server/archive/rows.h"

typedef enum update_kind {
    UPDATE_SAMPLES, /* Add them. They may be late, or replace some with the same stamps. */
    UPDATE_LINK,    /* Add it, in place of the links that it overlaps. */
    UPDATE_CUT,     /* Delete a series' samples and links from a stamp on. */
    UPDATE_TRACK,
    UPDATE_FORGET /* Delete a track. */
} update_kind;

typedef struct past_update {
    update_kind kind;
    union {
        block samples;
        link_row link;
        struct {
            int64_t series;
            ftree_time from;
        } cut;
        struct {
            track_record record;
            char name[FTREE_NAME_MAX + 1];
        } track;
    };
} past_update;

/* It owns its updates. */
typedef ARRAY(past_update *) update_list;
void updates_free(update_list *list);

enum {
    RECENT_STAMPS = 8
};

/* What the writer keeps between updates. It starts zeroed, except for the file. */
typedef struct update_writer {
    past_file *file;
    int64_t next_id;
    size_t bytes; /* written since updates_set_arrival */
    wire_buffer scratch;
    /* Joints that are sent together have the same stamps, which are then stored once. */
    struct {
        int64_t id;
        wire_buffer packed;
    } stamps[RECENT_STAMPS];
    size_t stamps_made;
} update_writer;

/* Later rows arrive at this millisecond, or else just after the earlier ones. */
void updates_set_arrival(update_writer *self, int64_t arrival);
void updates_apply(update_writer *self, const past_update *update);
void update_writer_free(update_writer *self);

#endif
