#include "server/archive/file.h"

#include "server/store/database.h"

#include <errno.h>
#include <stdio.h>

enum {
    PAST_APPLICATION_ID = 0x46545250, /* "FTRP" */
    PAST_VERSION = 1,
    BUSY_MILLISECONDS = 100
};

/* The comments are kept in the file, for whoever reads it. */
static const char schema[] =
    "PRAGMA page_size = 4096; PRAGMA auto_vacuum = INCREMENTAL; BEGIN;\n"
    "PRAGMA application_id = 0x46545250; PRAGMA user_version = 1;\n"
    "CREATE TABLE counter (epoch INTEGER); INSERT INTO counter VALUES (0);\n"
    "CREATE TABLE tracks (\n"
    "  name TEXT PRIMARY KEY NOT NULL, series INTEGER, meaning INTEGER,\n"
    "  former_series INTEGER, former_meaning INTEGER,\n"
    "  reset INTEGER, removed INTEGER, before_reset INTEGER, cleared INTEGER, varies INTEGER,\n"
    "  checksum INTEGER\n"
    ") WITHOUT ROWID;\n"
    "CREATE INDEX tracks_by_series ON tracks (series);\n"
    "CREATE TABLE blocks (\n"
    "  id INTEGER PRIMARY KEY, -- id >> 20 is the arrival, in milliseconds since 1970\n"
    "  series INTEGER, last INTEGER, count INTEGER, run INTEGER, epoch INTEGER,\n"
    "  gap_threshold INTEGER, columns INTEGER, stamps INTEGER, checksum INTEGER,\n"
    "  parent TEXT, numbers BLOB\n"
    ");\n"
    "CREATE INDEX blocks_by_stamp ON blocks (series, last);\n"
    "CREATE TABLE stamps (id INTEGER PRIMARY KEY, packed BLOB); -- blocks may share one\n"
    "CREATE TABLE links (\n"
    "  -- Static links that `reparent` began or ended. They hold for since <= instant < until.\n"
    "  id INTEGER PRIMARY KEY, series INTEGER, since INTEGER, until INTEGER, epoch INTEGER,\n"
    "  checksum INTEGER, parent TEXT, transform BLOB\n"
    ");\n"
    "CREATE INDEX links_by_stamp ON links (series, until);\n"
    "COMMIT";

past_path past_path_of(const char *database) {
    past_path path;
    /* The prefix keeps a name such as "file:x" from being read as a URI. */
    snprintf(path.text, sizeof path.text, "%s%s-past", database[0] == '/' ? "" : "./", database);
    return path;
}

/* ---- Failures ---- */

/* The statements are fixed, so a plain SQLITE_ERROR means that the schema is damaged. */
static void check(past_file *self, int result) {
    if (result == SQLITE_OK || !file_is_ok(self))
        return;
    result &= 0xff;
    if (result == SQLITE_NOMEM) {
        file_fail_no_memory(self);
        return;
    }
    self->damaged = result == SQLITE_CORRUPT || result == SQLITE_NOTADB || result == SQLITE_ERROR ||
                    result == SQLITE_CONSTRAINT;
    database_error(&(store){.path = self->path, .db = self->db}, "use", &self->error);
}

void file_fail_damaged(past_file *self, const char *what) {
    if (!file_is_ok(self))
        return;
    self->damaged = true;
    error_format(&self->error, FTREE_STORAGE, NULL, "%s is corrupt: %s", self->path, what);
}

void file_fail_no_memory(past_file *self) {
    if (file_is_ok(self))
        error_no_memory(&self->error);
}

void file_check_in_place(past_file *self) {
    int moved = 0;
    sqlite3_file_control(self->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    if (!moved || !file_is_ok(self))
        return;
    self->damaged = true;
    error_format(&self->error, FTREE_STORAGE, NULL, "%s has been moved or deleted", self->path);
}

/* ---- Statements ---- */

sqlite3_stmt *file_prepare(past_file *self, const char *sql, const int64_t *values, size_t count) {
    if (!file_is_ok(self))
        return NULL;
    size_t at = 0;
    while (self->prepared[at].sql && self->prepared[at].sql != sql)
        at++;
    ASSERT(at + 1 < sizeof self->prepared / sizeof *self->prepared);
    sqlite3_stmt **statement = &self->prepared[at].statement;
    self->prepared[at].sql = sql;
    if (!*statement)
        check(self, sqlite3_prepare_v2(self->db, sql, -1, statement, NULL));
    sqlite3_reset(*statement);
    for (size_t i = 0; *statement && i < count; i++)
        sqlite3_bind_int64(*statement, (int)i + 1, values[i]);
    return *statement;
}

void file_bind_text(sqlite3_stmt *statement, int parameter, const char *text) {
    if (statement)
        sqlite3_bind_text(statement, parameter, text, -1, SQLITE_STATIC);
}

void file_bind_blob(sqlite3_stmt *statement, int parameter, const void *bytes, size_t size) {
    if (statement)
        sqlite3_bind_blob(statement, parameter, bytes, (int)size, SQLITE_STATIC);
}

bool file_step(past_file *self, sqlite3_stmt *statement) {
    int result = statement && file_is_ok(self) ? sqlite3_step(statement) : SQLITE_DONE;
    if (result != SQLITE_ROW && result != SQLITE_DONE)
        check(self, result);
    return result == SQLITE_ROW;
}

void file_run(past_file *self, const char *sql, const int64_t *values, size_t count) {
    for (sqlite3_stmt *statement = file_prepare(self, sql, values, count);
         file_step(self, statement);) {
    }
}

int64_t file_integer(past_file *self, int64_t absent, const char *sql, const int64_t *values,
                     size_t count) {
    sqlite3_stmt *row = file_prepare(self, sql, values, count);
    if (file_step(self, row) && sqlite3_column_type(row, 0) != SQLITE_NULL)
        absent = sqlite3_column_int64(row, 0);
    sqlite3_reset(row);
    return absent;
}

static void execute(past_file *self, const char *sql) {
    if (file_is_ok(self))
        check(self, sqlite3_exec(self->db, sql, NULL, NULL, NULL));
}

void file_begin(past_file *self) {
    self->error.status = FTREE_OK;
    self->damaged = false;
    file_run(self, "BEGIN", NO_VALUES);
}

bool file_end(past_file *self) {
    for (size_t at = 0; self->prepared[at].sql; at++)
        sqlite3_reset(self->prepared[at].statement);
    file_run(self, "COMMIT", NO_VALUES);
    if (self->db && !sqlite3_get_autocommit(self->db))
        sqlite3_exec(self->db, "ROLLBACK", NULL, NULL, NULL);
    return file_is_ok(self);
}

/* ---- Lifetime ---- */

static void check_identity(past_file *self) {
    int64_t application = file_integer(self, 0, "PRAGMA application_id", NO_VALUES);
    int64_t version = file_integer(self, 0, "PRAGMA user_version", NO_VALUES);
    if (file_is_ok(self) && (application != PAST_APPLICATION_ID || version != PAST_VERSION))
        error_format(&self->error, FTREE_STORAGE, NULL, "%s belongs to %s; move it away",
                     self->path,
                     application == PAST_APPLICATION_ID ? "a newer frametree" : "another program");
}

static void set_up(past_file *self, bool writes) {
    /* Only the writer of a good file may remove the log. A reader's file may have been replaced. */
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_busy_timeout(self->db, BUSY_MILLISECONDS);
    if (writes && file_integer(self, 1, "SELECT count(*) FROM sqlite_master", NO_VALUES) == 0)
        execute(self, schema);
    check_identity(self);
    if (writes)
        execute(self, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                      "PRAGMA secure_delete = OFF; PRAGMA wal_autocheckpoint = 0");
    if (writes && file_is_ok(self))
        sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
}

void file_open(past_file *self, const char *path, bool writes) {
    *self = (past_file){.path = path};
    int flags = writes ? SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE : SQLITE_OPEN_READONLY;
    check(self, sqlite3_open_v2(path, &self->db, flags | SQLITE_OPEN_NOMUTEX, NULL));
    if (file_is_ok(self))
        set_up(self, writes);
    if (!file_is_ok(self))
        file_close(self);
}

void file_close(past_file *self) {
    for (size_t at = 0; self->prepared[at].sql; at++)
        sqlite3_finalize(self->prepared[at].statement);
    sqlite3_close(self->db);
    memset(self->prepared, 0, sizeof self->prepared);
    self->db = NULL;
}

void file_replace(past_file *self) {
    if (self->db)
        sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    file_close(self);
    /* The log goes first, since it must never be applied to the new file. */
    for (const char *const *suffix = (const char *const[]){"-wal", "-shm", "", NULL}; *suffix;
         suffix++) {
        char from[sizeof(past_path) + 16], to[sizeof from];
        snprintf(from, sizeof from, "%s%s", self->path, *suffix);
        snprintf(to, sizeof to, "%s.damaged%s", self->path, *suffix);
        remove(to);
        if (rename(from, to) != 0 && errno != ENOENT) {
            error_format(&self->error, FTREE_STORAGE, NULL,
                         "%s is corrupt, and cannot be renamed: %s", from, strerror(errno));
            return;
        }
    }
    file_open(self, self->path, true);
}
