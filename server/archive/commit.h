/* One transaction of the writer: it adds the queued updates and deletes what is too old. */
#ifndef SERVER_ARCHIVE_COMMIT_H
#define SERVER_ARCHIVE_COMMIT_H

#include "server/archive/trim.h"
#include "server/archive/updates.h"

typedef struct past_commit {
    past_file file;
    update_writer writer;
    int64_t keep_milliseconds, keep_bytes; /* 0 bytes is no bound */

    /* The loop thread sets these. The updates are freed once they are on disk. */
    update_list updates;
    int64_t epoch, now; /* `now` is on the wall clock, in milliseconds */

    /* The outcome, with `file.error`. */
    trim_report trimmed;
    int64_t bytes, oldest_arrival, oldest_epoch;
    bool short_of_space; /* The file has stopped growing, to leave room for the database. */
    bool replaced;       /* The file was damaged, as `damage` says, and is now a new one. */
    ftree_error damage;
} past_commit;

/* Opens the file, and fills the empty table. It replaces a damaged file. */
void commit_open(past_commit *self, const char *path, const ftree_tree *tree, track_table *tracks);
void commit_run(past_commit *self);
void commit_close(past_commit *self);

#endif
