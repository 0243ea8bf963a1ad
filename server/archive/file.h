/* One connection to the SQLite file of the past. One thread at a time may use it.
 *
 * As with a decoder, the first failure is kept and later calls do nothing, so a caller checks
 * `error.status` once. */
#ifndef SERVER_ARCHIVE_FILE_H
#define SERVER_ARCHIVE_FILE_H

#include "core/base/error.h"

#include <limits.h>
#include <sqlite3.h>

enum {
    PAST_PAGE_BYTES = 4096,
    /* A row's id is the millisecond of its arrival, shifted by this, plus a count. */
    ARRIVAL_SHIFT = 20
};

typedef struct past_file {
    const char *path;
    sqlite3 *db;
    struct {
        const char *sql;
        sqlite3_stmt *statement;
    } prepared[32];
    ftree_error error;
    bool damaged; /* The failure is in the file's contents, so trying again cannot help. */
} past_file;

/* The name of the file that belongs to this database. */
typedef struct past_path {
    char text[PATH_MAX + 16];
} past_path;
past_path past_path_of(const char *database);

/* The file borrows `path`. A writer creates the file if there is none. After a failure, `db` is
 * NULL. */
void file_open(past_file *self, const char *path, bool writes);
void file_close(past_file *self);
/* Renames a damaged file, and opens a new one in its place. */
void file_replace(past_file *self);

static inline bool file_is_ok(const past_file *self) {
    return self->error.status == FTREE_OK;
}

void file_fail_damaged(past_file *self, const char *what);
void file_fail_no_memory(past_file *self);
/* SQLite would go on writing to a file that has been moved or deleted. This counts that as damage.
 */
void file_check_in_place(past_file *self);

/* Resets a statement and binds its first parameters. `sql` must be a literal, because its address
 * finds the prepared statement. Returns NULL after a failure, which the calls below accept. */
sqlite3_stmt *file_prepare(past_file *self, const char *sql, const int64_t *values, size_t count);
#define INTEGERS(...) (const int64_t[]){__VA_ARGS__}, sizeof((int64_t[]){__VA_ARGS__}) / 8
#define NO_VALUES NULL, 0

/* These borrow the value until the statement has run. Parameters count from 1. */
void file_bind_text(sqlite3_stmt *statement, int parameter, const char *text);
void file_bind_blob(sqlite3_stmt *statement, int parameter, const void *bytes, size_t size);
/* Returns true if there is another row. */
bool file_step(past_file *self, sqlite3_stmt *statement);

void file_run(past_file *self, const char *sql, const int64_t *values, size_t count);
/* Returns the first column of the first row, or `absent` if that is missing or null. */
int64_t file_integer(past_file *self, int64_t absent, const char *sql, const int64_t *values,
                     size_t count);

/* Forgets the last failure, and starts a transaction. */
void file_begin(past_file *self);
/* Commits, or rolls back after a failure. Returns true on success. */
bool file_end(past_file *self);

#endif
