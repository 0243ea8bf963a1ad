/* What the daemon knows about each frame's past without reading the disk.
 *
 * - A series is a frame's samples and static links on one clock. When the clock goes back, a new
 *   series starts, and the old one is never read again.
 * - A run is a part of a series with no restart, clearing or loss in it. Nothing is interpolated
 *   from one run to the next.
 * - One counter numbers both. Its value when a sample arrives is that sample's epoch, which
 *   therefore tells whether the sample came before or after a reset or a removal. */
#ifndef SERVER_ARCHIVE_TRACKS_H
#define SERVER_ARCHIVE_TRACKS_H

#include "core/tree/storage/interval.h"
#include "core/tree/storage/nodes.h"
#include "server/archive/block.h"

/* The part of a track that is saved. */
typedef struct track_record {
    int64_t series, meaning; /* 0 before the first sample; see track_meaning */
    /* Those from before the frame was removed or changed its meaning. `as_of` may need them. */
    int64_t former_series, former_meaning;
    int64_t reset, removed; /* when its clock last went back, and when it was last removed */
    int64_t before_reset;   /* the epoch of its last sample before that reset */
    int64_t cleared;        /* The series is hidden until a sample shows that its clock went on. */
    int64_t varies;         /* It has had a scale, a change of parent or an earlier static link. */
} track_record;

typedef struct track {
    track_record record;
    int64_t run, last_epoch;   /* those of its last sample */
    bool starts_run;           /* The next stamp may be on another clock. */
    bool listed, changed;      /* It is in the archive's `touched`, and its record is unsaved. */
    ftree_time oldest, newest; /* of the samples; TIME_MAX and TIME_MIN without any */
    ftree_time reached;        /* the newest stamp of a sample or a change of link */
    /* The disk is out of date from these stamps on: for what waits, and what is being written. */
    ftree_time pending_from, writing_from;
    block *open;                       /* The waiting block that takes its next sample, or NULL. */
    uint64_t intervals[MAX_INTERVALS]; /* a ring of the last ones between its samples */
    uint64_t interval_count;
    uint32_t hash;
    char *name;
} track;

/* A frame has a track if it has a past, or was a parent in one. A zeroed table is empty. */
typedef struct track_table {
    ARRAY(track *) all;
    hash_index by_name;
} track_table;

/* `hash` is the tree's hash of the name. */
static inline track *tracks_find(const track_table *self, const char *name, uint32_t hash) {
    index_probe probe = index_start(hash);
    for (uint32_t at; (at = index_next(&self->by_name, &probe)) != INDEX_NONE;)
        if (strcmp(self->all.items[at]->name, name) == 0)
            return self->all.items[at];
    return NULL;
}

/* Returns NULL if memory has run out. */
track *tracks_add(track_table *self, const char *name, uint32_t hash, int64_t run);
/* Frees the track at this position, and moves the last one there. */
void tracks_remove(track_table *self, uint32_t position);
void tracks_free(track_table *self);

/* Estimates it from the last intervals, for samples that memory has no estimate for. */
uint64_t track_gap_threshold(const track *self);
/* Ends the open block, if there is one. */
void track_close_block(track *self);

/* Samples that were taken under one definition apply under another if this number is the same.
 * `joint` is NULL for a frame that is not a joint. */
int64_t track_meaning(const ftree_joint *joint);

static inline int64_t track_meaning_of(const tree_link *link) {
    return track_meaning(link->kind == FTREE_JOINT ? &link->motion->joint->definition : NULL);
}

/* True if its present series can answer for a frame with this link. */
static inline bool track_applies(const track *self, const tree_link *link) {
    return self && self->record.series && !self->record.cleared && link->motion &&
           self->record.meaning == track_meaning_of(link);
}

#endif
