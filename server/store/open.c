#include "core/base/error.h"
#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* A lock of our own keeps a second daemon out, and lets readers and backups in. */
static ftree_status lock(store *self, ftree_error *error) {
    struct stat status;
    self->descriptor = open(self->path, O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (self->descriptor < 0 || fstat(self->descriptor, &status) != 0)
        return error_set(error, FTREE_STORAGE, NULL, "cannot open %s: %s", self->path,
                         strerror(errno));
    if (!S_ISREG(status.st_mode))
        return error_set(error, FTREE_STORAGE, NULL, "%s is not a regular file", self->path);
    if (flock(self->descriptor, LOCK_EX | LOCK_NB) == 0)
        return FTREE_OK;
    if (errno == EWOULDBLOCK)
        return error_set(error, FTREE_STORAGE, NULL, "%s is in use by another frametreed",
                         self->path);
    return error_set(error, FTREE_STORAGE, NULL, "cannot lock %s: %s", self->path, strerror(errno));
}

static bool execute(store *self, const char *sql) {
    return sqlite3_exec(self->db, sql, NULL, NULL, NULL) == SQLITE_OK;
}

/* A migration is committed only if the result loads, so a refused file is never changed. */
static ftree_status check_and_load(store *self, ftree_tree *tree, change_log *log,
                                   ftree_error *error) {
    if (!execute(self, "PRAGMA synchronous = FULL; BEGIN"))
        return database_error(self, "read", error);
    ftree_status status = database_check(self, error);
    if (status != FTREE_OK || (status = schema_migrate(self, error)) != FTREE_OK ||
        (status = store_load(self, tree, log, error)) != FTREE_OK)
        return status;
    return execute(self, "COMMIT") ? FTREE_OK : database_error(self, "set up", error);
}

/* This runs after the schema is written, so that the application id is in the header of the main
 * file. In WAL mode, only FULL survives a power cut. A misspelt pragma reports success, so both
 * settings are read back. */
static ftree_status enable_wal(store *self, ftree_error *error) {
    char mode[16], level[16];
    if (!database_query_text(self->db, "PRAGMA journal_mode = WAL", mode, sizeof mode) ||
        !execute(self, "PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 16777216") ||
        !database_query_text(self->db, "PRAGMA synchronous", level, sizeof level) ||
        /* A read opens the log now, before clients can use up the descriptors. */
        !execute(self, "PRAGMA user_version") || !store_prepare_statements(self))
        return database_error(self, "set up", error);
    if (strcmp(mode, "wal") != 0 || strcmp(level, "2") != 0)
        return error_set(error, FTREE_STORAGE, NULL,
                         "%s cannot have a synced write-ahead log; put it on a local disk",
                         self->path);
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    return FTREE_OK;
}

ftree_status store_open(const char *path, ftree_tree *tree, change_log *log, store **opened,
                        ftree_error *error) {
    store *self = *opened = calloc(1, sizeof *self);
    if (!self)
        return error_no_memory(error);
    self->path = path;
    ftree_status status = lock(self, error);
    if (status != FTREE_OK ||
        (status = database_connect(self, SQLITE_OPEN_READWRITE, error)) != FTREE_OK ||
        (status = check_and_load(self, tree, log, error)) != FTREE_OK ||
        (status = enable_wal(self, error)) != FTREE_OK) {
        store_close(self);
        *opened = NULL;
    }
    return status;
}

void store_close(store *self) {
    for (int i = 0; i < STATEMENT_COUNT; i++)
        sqlite3_finalize(self->statements[i]);
    sqlite3_close(self->db);
    if (self->descriptor >= 0)
        close(self->descriptor);
    free(self);
}
