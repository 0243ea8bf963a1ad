#include "core/base/error.h"
#include "server/store/database.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static ftree_status cannot_write(const char *copy, const char *reason, ftree_error *error) {
    return error_set(error, FTREE_STORAGE, NULL, "cannot write the backup %s: %s", copy, reason);
}

/* Copies all pages in one step, so the copy is one consistent state. It needs no -wal file. */
static ftree_status copy_pages(store *source, const char *scratch, const char *copy,
                               ftree_error *error) {
    sqlite3 *db;
    int result = sqlite3_open_v2(scratch, &db, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_backup *backup =
        result == SQLITE_OK ? sqlite3_backup_init(db, "main", source->db, "main") : NULL;
    result = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(db);
    sqlite3_backup_finish(backup);
    if (result == SQLITE_DONE)
        result = sqlite3_exec(db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    else if (result == SQLITE_OK)
        result = SQLITE_ERROR;
    sqlite3_close(db);
    return result == SQLITE_OK ? FTREE_OK : cannot_write(copy, sqlite3_errstr(result), error);
}

static bool sync_folder_of(char *path) {
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = folder >= 0 && (fsync(folder) == 0 || errno == EINVAL);
    if (folder >= 0)
        close(folder);
    return synced;
}

ftree_status database_copy(store *source, const char *copy, ftree_error *error) {
    if (access(copy, F_OK) == 0)
        return cannot_write(copy, "it exists already; choose a new name", error);
    char scratch[PATH_MAX + 16];
    snprintf(scratch, sizeof scratch, "%s%s.XXXXXX", copy[0] == '/' ? "" : "./", copy);
    int descriptor = mkstemp(scratch);
    if (descriptor < 0)
        return cannot_write(copy, strerror(errno), error);
    ftree_status status = copy_pages(source, scratch, copy, error);
    if (status == FTREE_OK && (fsync(descriptor) != 0 || rename(scratch, copy) != 0))
        status = cannot_write(copy, strerror(errno), error);
    close(descriptor);
    if (status != FTREE_OK)
        unlink(scratch);
    else if (!sync_folder_of(scratch))
        status = cannot_write(copy, strerror(errno), error);
    return status;
}

ftree_status store_backup(const char *path, const char *copy, ftree_error *error) {
    store source = {.path = path, .descriptor = open(path, O_RDONLY | O_CLOEXEC)};
    if (source.descriptor < 0)
        return error_set(error, FTREE_STORAGE, NULL, "cannot open %s: %s", path, strerror(errno));
    ftree_status status = database_connect(&source, SQLITE_OPEN_READONLY, error);
    if (status == FTREE_OK && lseek(source.descriptor, 0, SEEK_END) == 0)
        status = error_set(error, FTREE_STORAGE, NULL, "%s is empty", path);
    if (status == FTREE_OK && (status = database_check(&source, error)) == FTREE_OK)
        status = database_copy(&source, copy, error);
    sqlite3_close(source.db);
    close(source.descriptor);
    return status;
}
