#include "server/archive/commit.h"

#include <sys/stat.h>
#include <sys/statvfs.h>

enum {
    MAX_LOG_BYTES = 8 << 20,
    LOG_INDEX_BYTES = 32 << 10,
    MAX_GROUP_BYTES = 1 << 20, /* What arrives together is deleted together. */
    RESERVED_BYTES = 64 << 20  /* of the disk, for the database */
};

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* ---- Space ---- */

static int64_t size_of(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : 0;
}

static int64_t log_size(const past_file *file) {
    return size_of(sqlite3_filename_wal(sqlite3_db_filename(file->db, "main")));
}

/* Returns the bytes that the pages and the write-ahead log may take together. */
static int64_t find_budget(past_commit *self, int64_t *growth_stops_at) {
    struct statvfs disk;
    *growth_stops_at = INT64_MAX;
    if (statvfs(self->file.path, &disk) == 0 && disk.f_blocks > 0) {
        int64_t reserve = smaller(RESERVED_BYTES, (int64_t)(disk.f_blocks / 4 * disk.f_frsize));
        int64_t spare = (int64_t)(disk.f_bavail * disk.f_frsize) - reserve;
        /* Other files may fill the disk too. The past then keeps the space that it has. */
        int64_t size = size_of(self->file.path), log = smaller(size / 3, MAX_LOG_BYTES);
        *growth_stops_at = size + (spare > log ? spare : log);
    }
    return smaller(self->keep_bytes ? self->keep_bytes - LOG_INDEX_BYTES : INT64_MAX,
                   *growth_stops_at);
}

static void measure(past_commit *self) {
    past_file *file = &self->file;
    self->bytes = trim_used_bytes(file);
    self->oldest_arrival = trim_oldest_arrival(file);
    self->oldest_epoch = smaller(
        file_integer(file, INT64_MAX, "SELECT epoch FROM blocks ORDER BY id LIMIT 1", NO_VALUES),
        file_integer(file, INT64_MAX, "SELECT epoch FROM links ORDER BY id LIMIT 1", NO_VALUES));
}

/* ---- Committing ---- */

static void replace_file(past_commit *self) {
    self->damage = self->file.error;
    self->replaced = true;
    file_replace(&self->file);
    self->bytes = 0;
    self->oldest_arrival = self->oldest_epoch = INT64_MAX;
}

static void write_updates(past_commit *self, int64_t page_bytes) {
    updates_set_arrival(&self->writer, self->now);
    for (size_t i = 0; i < self->updates.count && file_is_ok(&self->file); i++) {
        if ((int64_t)self->writer.bytes > smaller(page_bytes / 16, MAX_GROUP_BYTES)) {
            trim_to_size(&self->file, page_bytes, &self->trimmed);
            updates_set_arrival(&self->writer, self->now);
        }
        updates_apply(&self->writer, self->updates.items[i]);
    }
    trim_to_size(&self->file, page_bytes, &self->trimmed);
}

void commit_run(past_commit *self) {
    past_file *file = &self->file;
    self->replaced = false;
    trim_report_clear(&self->trimmed);
    if (!file->db)
        file_open(file, file->path, true);
    if (!file->db)
        return;
    int64_t growth_stops_at, budget = find_budget(self, &growth_stops_at);
    int64_t log_bytes = smaller(budget / 4, MAX_LOG_BYTES), page_bytes = budget - log_bytes;

    file_begin(file);
    file_check_in_place(file);
    file_run(file, "UPDATE counter SET epoch = ?1 WHERE epoch != ?1", INTEGERS(self->epoch));
    trim_to_age(file, self->now - self->keep_milliseconds, &self->trimmed);
    size_t expired = self->trimmed.count;
    write_updates(self, page_bytes);
    self->short_of_space = budget == growth_stops_at &&
                           (self->short_of_space || self->trimmed.count > expired) &&
                           trim_used_bytes(file) > page_bytes / 2;
    trim_report_finish(file, &self->trimmed);
    measure(self);
    /* Free pages are soon used again, so they go back to the system only if they are many. */
    int64_t size = file_integer(file, 0, "PRAGMA page_count", NO_VALUES) * PAST_PAGE_BYTES;
    if (size > page_bytes || size - self->bytes > self->bytes / 4 + MAX_GROUP_BYTES)
        file_run(file, "PRAGMA incremental_vacuum(8192)", NO_VALUES);

    bool committed = file_end(file);
    if (committed || file->damaged)
        updates_free(&self->updates);
    if (file->damaged) {
        replace_file(self);
    } else if (log_size(file) > log_bytes / 2) {
        /* If this fails, the log keeps everything, and the next commit tries again. */
        sqlite3_wal_checkpoint_v2(file->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    }
}

/* ---- Lifetime ---- */

static void load_tracks(past_commit *self, const ftree_tree *tree, track_table *tracks) {
    past_file *file = &self->file;
    file_begin(file);
    self->epoch = file_integer(file, 0, "SELECT epoch FROM counter", NO_VALUES) + 1;
    self->writer.next_id =
        file_integer(file, 0,
                     "SELECT max(id) FROM (SELECT max(id) AS id FROM blocks UNION ALL"
                     " SELECT max(id) FROM stamps UNION ALL SELECT max(id) FROM links)",
                     NO_VALUES);
    track_record record;
    sqlite3_stmt *rows = rows_select_tracks(file);
    for (const char *name; (name = rows_next_track(file, rows, &record));) {
        track *each = tracks_add(tracks, name, tree_hash(tree, name), self->epoch);
        if (!each) {
            file_fail_no_memory(file);
            break;
        }
        if (record.series >= self->epoch || record.removed >= self->epoch)
            file_fail_damaged(file, "its counter has gone back");
        each->record = record;
        each->oldest = rows_oldest_stamp(file, record.series);
        each->newest = file_integer(file, TIME_MIN, "SELECT max(last) FROM blocks WHERE series = ?",
                                    INTEGERS(record.series));
        each->reached =
            file_integer(file, each->newest,
                         "SELECT max(?3, max(until)) FROM links WHERE series = ?1 AND until < ?2",
                         INTEGERS(record.series, TIME_MAX, each->newest));
    }
    measure(self);
    file_end(file);
}

void commit_open(past_commit *self, const char *path, const ftree_tree *tree, track_table *tracks) {
    self->epoch = 1;
    self->writer.file = &self->file;
    file_open(&self->file, path, true);
    if (file_is_ok(&self->file))
        load_tracks(self, tree, tracks);
    if (!file_is_ok(&self->file))
        tracks_free(tracks);
    if (self->file.damaged)
        replace_file(self);
}

void commit_close(past_commit *self) {
    file_close(&self->file);
    update_writer_free(&self->writer);
    updates_free(&self->updates);
    trim_report_clear(&self->trimmed);
}
