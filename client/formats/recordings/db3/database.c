#include "client/formats/recordings/db3/database.h"

#include <limits.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Offsets in a database's header. */
enum {
    PAGE_SIZE_AT = 16,
    VERSIONS_AT = 18,
    PAGE_COUNT_AT = 28,
    HEADER_SIZE = 100
};

/* A recorder that was killed leaves its newest messages in a write-ahead log. */
static off_t log_size(const char *path) {
    char *log = sqlite3_mprintf("%s-wal", path);
    struct stat status;
    bool found = log && stat(log, &status) == 0;
    sqlite3_free(log);
    return found ? status.st_size : 0;
}

/* SQLite keeps the index of the log in a -shm file, which it cannot create in a read-only folder.
 * In exclusive mode it keeps the index in memory instead. That mode needs a write lock, which a
 * read-only file cannot give, so locking is turned off. A recorder that is still running has a -shm
 * file, so the first attempt succeeds for it. */
static int open_with_log(database *self, const char *path) {
    if (sqlite3_open_v2(path, &self->db, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK &&
        sqlite3_exec(self->db, "PRAGMA schema_version", NULL, NULL, NULL) == SQLITE_OK)
        return SQLITE_OK;
    sqlite3_close(self->db);
    int result = sqlite3_open_v2(path, &self->db, SQLITE_OPEN_READONLY, "unix-none");
    if (result != SQLITE_OK)
        return result;
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return sqlite3_exec(self->db, "PRAGMA locking_mode = EXCLUSIVE", NULL, NULL, NULL);
}

/* SQLite creates no files beside an immutable database, so the folder need not be writable. */
static int open_immutable(database *self, const char *path) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, "file:");
    for (const char *c = path; *c; c++)
        sqlite3_str_appendf(text, "%%%02x", (unsigned char)*c);
    sqlite3_str_appendall(text, "?immutable=1");
    char *uri = sqlite3_str_finish(text);
    int result = uri ? sqlite3_open_v2(uri, &self->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL)
                     : SQLITE_NOMEM;
    sqlite3_free(uri);
    return result;
}

/* SQLite refuses a file that is shorter than its header says, and would fill a partial page with
 * zeros, which could be mistaken for a pose. So it gets only the whole pages, with a corrected
 * header. */
static int open_truncated(database *self, int fd, size_t page_size, size_t pages) {
    void *image =
        mmap(NULL, pages * page_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, fd, 0);
    if (image == MAP_FAILED)
        return pages == 0 ? SQLITE_CORRUPT : SQLITE_NOMEM;
    self->image = image;
    self->image_size = pages * page_size;
    self->image[VERSIONS_AT] = self->image[VERSIONS_AT + 1] = 1; /* no write-ahead log */
    memset(self->image + PAGE_COUNT_AT, 0, 4);                   /* use the file's size */
    int result = sqlite3_open(":memory:", &self->db);
    if (result != SQLITE_OK)
        return result;
    /* Without this, SQLite rejects the whole schema if one table's first page is missing. */
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);
    sqlite3_int64 size = (sqlite3_int64)self->image_size;
    return sqlite3_deserialize(self->db, "main", image, size, size, SQLITE_DESERIALIZE_READONLY);
}

static int open_without_log(database *self, int fd, const char *path, off_t size) {
    uint8_t header[HEADER_SIZE] = {0};
    if (pread(fd, header, sizeof header, 0) < 0)
        return SQLITE_IOERR;
    /* Big-endian, but 1 stands for 65536. */
    size_t page_size = (size_t)header[PAGE_SIZE_AT] << 8 | (size_t)header[PAGE_SIZE_AT + 1] << 16;
    if (page_size == 0)
        return SQLITE_NOTADB;
    size_t declared = 0;
    for (int i = 0; i < 4; i++)
        declared = declared << 8 | header[PAGE_COUNT_AT + i];
    size_t pages = (size_t)size / page_size;
    self->truncated = pages < declared || (size_t)size % page_size != 0;
    return self->truncated ? open_truncated(self, fd, page_size, pages)
                           : open_immutable(self, path);
}

static int is_stopped(void *context) {
    return reader_stopped(context);
}

/* The file is not trusted, so its schema may not run queries or compute huge values. The limit on
 * length must allow any stored row, because SQLite 3.37 applies it to rows that a query skips. */
static void restrict_database(sqlite3 *db, off_t stored_bytes) {
    sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_drop_modules(db, NULL);
    off_t length = stored_bytes + READER_MESSAGE_MAX;
    sqlite3_limit(db, SQLITE_LIMIT_LENGTH, length < INT_MAX ? (int)length : INT_MAX);
}

int database_open(database *self, reader *pass, int fd, const char *path) {
    off_t size = lseek(fd, 0, SEEK_END), logged = log_size(path);
    if (size < 0)
        return SQLITE_IOERR;
    int result = logged > 0 ? open_with_log(self, path) : open_without_log(self, fd, path, size);
    if (result == SQLITE_OK) {
        restrict_database(self->db, size + logged);
        sqlite3_progress_handler(self->db, 10000, is_stopped, pass);
    }
    return result;
}

void database_close(database *self) {
    sqlite3_close(self->db);
    if (self->image)
        munmap(self->image, self->image_size);
}
