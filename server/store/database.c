#include "server/store/database.h"

#include "core/base/error.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <unistd.h>

enum {
    BUSY_MILLISECONDS = 2000
};

ftree_status database_error(const store *self, const char *verb, ftree_error *error) {
    int code = sqlite3_errcode(self->db) & 0xff;
    int cause =
        code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(self->db) : 0;
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        return error_set(error, FTREE_STORAGE, NULL, "%s is corrupt: %s", self->path,
                         sqlite3_errmsg(self->db));
    return error_set(error, FTREE_STORAGE, NULL, "cannot %s %s: %s%s%s", verb, self->path,
                     sqlite3_errmsg(self->db), cause ? ": " : "", cause ? strerror(cause) : "");
}

bool database_query_text(sqlite3 *db, const char *query, char *answer, size_t size) {
    sqlite3_stmt *statement;
    bool answered = sqlite3_prepare_v2(db, query, -1, &statement, NULL) == SQLITE_OK &&
                    sqlite3_step(statement) == SQLITE_ROW && sqlite3_column_text(statement, 0);
    if (answered)
        snprintf(answer, size, "%s", (const char *)sqlite3_column_text(statement, 0));
    return sqlite3_finalize(statement) == SQLITE_OK && answered;
}

const char *database_wal_path(const store *self) {
    return sqlite3_filename_wal(sqlite3_db_filename(self->db, "main"));
}

ftree_status database_check(const store *self, ftree_error *error) {
    char verdict[256];
    if (!database_query_text(self->db, "PRAGMA quick_check(1)", verdict, sizeof verdict))
        return database_error(self, "read", error);
    if (strcmp(verdict, "ok") == 0)
        return FTREE_OK;
    const char *line = strrchr(verdict, '\n');
    return error_set(error, FTREE_STORAGE, NULL, "%s is corrupt: %s", self->path,
                     line ? line + 1 : verdict);
}

int schema_version(void) {
    int version = 0;
    while (schema_step(version))
        version++;
    return version;
}

static ftree_status check_version(const store *self, long version, ftree_error *error) {
    if (version >= 0 && version <= schema_version())
        return FTREE_OK;
    return error_set(error, FTREE_STORAGE, NULL,
                     "%s has schema %ld, from a newer frametree; this one reads up to schema %d",
                     self->path, version, schema_version());
}

/* The header is read without SQLite, which may recover a journal or create files when it opens
 * one. */
static ftree_status check_header(const store *self, ftree_error *error) {
    enum {
        USER_VERSION = 15,
        APPLICATION = 17
    };
    static const char magic[] = "SQLite format 3";
    uint32_t words[25];
    ssize_t size = pread(self->descriptor, words, sizeof words, 0);
    if (size < 0)
        return error_set(error, FTREE_STORAGE, NULL, "cannot read %s: %s", self->path,
                         strerror(errno));
    if (size == 0)
        return FTREE_OK;
    if (size != sizeof words || memcmp(words, magic, sizeof magic) != 0)
        return error_set(error, FTREE_STORAGE, NULL,
                         "%s is not a frametree database: it is not SQLite, or it is corrupt",
                         self->path);
    if (ntohl(words[APPLICATION]) != APPLICATION_ID)
        return error_set(error, FTREE_STORAGE, NULL,
                         "%s is not a frametree database: it belongs to another program",
                         self->path);
    return check_version(self, ntohl(words[USER_VERSION]), error);
}

ftree_status database_connect(store *self, int flags, ftree_error *error) {
    ftree_status status = check_header(self, error);
    if (status != FTREE_OK)
        return status;
    /* The prefix keeps a name such as "file:x" from being read as a URI. */
    char *path = sqlite3_mprintf("%s%s", self->path[0] == '/' ? "" : "./", self->path);
    if (!path)
        return error_no_memory(error);
    int result = sqlite3_open_v2(path, &self->db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    sqlite3_free(path);
    if (result != SQLITE_OK)
        return database_error(self, "open", error);

    /* Closing would checkpoint an existing log into the file, but a refused file must not
     * change. */
    bool has_log = access(database_wal_path(self), F_OK) == 0;
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log, NULL);
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_busy_timeout(self->db, BUSY_MILLISECONDS);
    char version[32];
    if (!database_query_text(self->db, "PRAGMA user_version", version, sizeof version))
        return database_error(self, "read", error);
    return check_version(self, strtol(version, NULL, 10), error);
}
