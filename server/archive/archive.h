/* The past on disk, as the loop thread sees it: the tracks, the updates that wait, and the thread
 * that writes them once a second. Nothing here waits for the disk, except opening and stopping. */
#ifndef SERVER_ARCHIVE_ARCHIVE_H
#define SERVER_ARCHIVE_ARCHIVE_H

#include "server/archive/commit.h"
#include "server/base/background.h"
#include "server/base/settings.h"

enum {
    MIN_KEEP_BYTES = 128 << 10 /* An empty file and its log take about half of this. */
};

typedef struct archive {
    const ftree_tree *tree;
    past_path path;
    bool usable; /* False if the file could not be opened. Nothing is kept then. */
    track_table tracks;
    size_t tracks_swept; /* their number after the last search for unused ones */
    int64_t epoch, first_epoch;
    int64_t last_reset; /* A block that is older takes no more samples. */
    node_id recorded;   /* Its next notification is for samples that have been recorded already. */

    update_list pending;
    size_t pending_bytes, writing_bytes;
    ARRAY(track *) touched; /* the tracks with anything that is not on disk yet */
    bool urgent, losing;

    past_commit commit; /* The writer owns it while it is busy. */
    background writer;
    uv_timer_t timer;
    uint64_t commits_started, commits_ended;

    uint64_t generation; /* It changes when the file is replaced. */
    uint64_t bytes;
    bool failing;        /* The last commit failed. */
    ftree_error trouble; /* What is wrong at present, if its status is not FTREE_OK. */
    ftree_error damage;  /* Likewise, the damage that has been found since the start. */
} archive;

/* Fails only if memory has run out. The archive borrows the loop and the tree. */
ftree_status archive_open(uv_loop_t *loop, const ftree_tree *tree, const server_settings *settings,
                          const char *database, archive **opened, ftree_error *error);
/* Writes what is left, and closes the file. `self` may be NULL. */
void archive_stop(archive *self);
/* Call this after the loop has closed its handles. `self` may be NULL. */
void archive_destroy(archive *self);

static inline const archive *archive_if_usable(const archive *self) {
    return self && self->usable ? self : NULL;
}

/* Returns NULL if the frame has none, or if `self` is NULL. */
static inline track *archive_track(const archive *self, node_id id) {
    const tree_node *node = self ? node_at(self->tree, id) : NULL;
    return node ? tracks_find(&self->tracks, node->name, node->hash) : NULL;
}

/* Notes that the disk is out of date for this track from a stamp on, and schedules a commit.
 * Returns false if memory has run out. */
bool archive_touch(archive *self, track *which, ftree_time from);
/* Adds a zeroed update to the queue. Returns NULL if too much is waiting. */
past_update *archive_queue(archive *self, update_kind kind);
/* Has the next commit start without the usual delay. */
void archive_hurry(archive *self);

void archive_report_damage(archive *self, const ftree_error *damage);
/* Returns what `info` should say, or NULL if all is well. */
const ftree_error *archive_failure(const archive *self);

/* Copies the past of a database, if it has one, so that it belongs to the copy. */
ftree_status archive_backup(const char *database, const char *copy, ftree_error *error);

#endif
