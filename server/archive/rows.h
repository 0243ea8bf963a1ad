/* Reads and writes single rows of the file. Each row has a checksum, which a read verifies. */
#ifndef SERVER_ARCHIVE_ROWS_H
#define SERVER_ARCHIVE_ROWS_H

#include "server/archive/file.h"
#include "server/archive/tracks.h"

/* ---- Blocks ---- */

/* Selects the series' blocks that end at `from` or later, in order. */
sqlite3_stmt *rows_select_blocks(past_file *file, int64_t series, ftree_time from);
/* Returns false after the last block, or a failure. `id` may be NULL. */
bool rows_next_block(past_file *file, sqlite3_stmt *rows, block *into, int64_t *id);
/* Returns the last stamp of the block that is `count` blocks before `stamp`, or else TIME_MIN. */
ftree_time rows_stamp_blocks_back(past_file *file, int64_t series, ftree_time stamp, int64_t count);
/* `stamps` is the id of the row that holds the block's stamps. */
void rows_put_block(past_file *file, int64_t id, const block *samples, const packed_block *packed,
                    int64_t stamps);

/* ---- Static links ---- */

/* One that is still the frame's link has an `until` of TIME_MAX. It may have ended without a trace,
 * so only `as_of` uses it, to learn when a definition began to hold. */
typedef struct link_row {
    int64_t series, epoch;
    ftree_time since, until;
    ftree_transform transform;
    char parent[FTREE_NAME_MAX + 2];
} link_row;

/* Selects the series' links that end after `from`, in order of their ends. */
sqlite3_stmt *rows_select_links(past_file *file, int64_t series, ftree_time from);
bool rows_next_link(past_file *file, sqlite3_stmt *rows, link_row *into, int64_t *id);
void rows_put_link(past_file *file, int64_t id, const link_row *link);

/* ---- Tracks ---- */

sqlite3_stmt *rows_select_tracks(past_file *file);
/* Returns the name, which lasts until the next call, or NULL after the last track. */
const char *rows_next_track(past_file *file, sqlite3_stmt *rows, track_record *into);
void rows_put_track(past_file *file, const char *name, const track_record *record);

/* Returns the stamp of the series' oldest sample, or TIME_MAX. */
ftree_time rows_oldest_stamp(past_file *file, int64_t series);

#endif
