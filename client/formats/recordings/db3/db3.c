/* rosbag2's SQLite files. It reads only the columns that every version of the schema has. */
#include "client/formats/recordings/db3/db3.h"

#include <sqlite3.h>
#include <stdlib.h>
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

enum {
    TOPICS_MAX = 1024 /* tf topics of one file */
};

typedef struct db3 {
    reader *reader;
    sqlite3 *db;
    bool truncated;
    uint8_t *image; /* the whole pages of a truncated file, mapped */
    size_t image_size;
    size_t topic_count;
    int64_t ids[TOPICS_MAX];
    topic *topics[TOPICS_MAX];
} db3;

/* ---- Opening ---- */

/* A recorder that was killed leaves its newest messages in a write-ahead log. */
static bool has_log(const char *path) {
    char *log = sqlite3_mprintf("%s-wal", path);
    struct stat status;
    bool found = log && stat(log, &status) == 0 && status.st_size > 0;
    sqlite3_free(log);
    return found;
}

/* As immutable, SQLite makes no files beside it, and so can read a folder that is not writable. */
static int open_immutable(db3 *self, const char *path) {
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
 * zeros, which can pass for a pose. So it is shown the whole pages, under a mended header. */
static int open_truncated(db3 *self, int fd, size_t page_size, size_t pages) {
    void *image =
        mmap(NULL, pages * page_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_NORESERVE, fd, 0);
    if (image == MAP_FAILED)
        return pages == 0 ? SQLITE_CORRUPT : SQLITE_NOMEM;
    self->image = image;
    self->image_size = pages * page_size;
    self->image[VERSIONS_AT] = self->image[VERSIONS_AT + 1] = 1; /* no write-ahead log */
    memset(self->image + PAGE_COUNT_AT, 0, 4);                   /* go by the size */
    int result = sqlite3_open(":memory:", &self->db);
    if (result != SQLITE_OK)
        return result;
    /* Else one table whose first page is lost would condemn the whole schema. */
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, NULL);
    sqlite3_int64 size = (sqlite3_int64)self->image_size;
    return sqlite3_deserialize(self->db, "main", image, size, size, SQLITE_DESERIALIZE_READONLY);
}

static int open_database(db3 *self, int fd, const char *path) {
    if (has_log(path))
        return sqlite3_open_v2(path, &self->db, SQLITE_OPEN_READONLY, NULL);

    uint8_t header[HEADER_SIZE] = {0};
    off_t size = lseek(fd, 0, SEEK_END);
    if (size < 0 || pread(fd, header, sizeof header, 0) < 0)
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

/* The file is a stranger's, so its schema may run no queries of its own. */
static void restrict_database(db3 *self) {
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_ENABLE_VIEW, 0, NULL);
    sqlite3_db_config(self->db, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_drop_modules(self->db, NULL);
    sqlite3_limit(self->db, SQLITE_LIMIT_LENGTH, READER_MESSAGE_MAX);
    sqlite3_progress_handler(self->db, 10000, is_stopped, self->reader);
}

/* ---- Reading ---- */

static const char *column_text(sqlite3_stmt *row, int column) {
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

static int read_topics(db3 *self) {
    sqlite3_stmt *row;
    int result = sqlite3_prepare_v2(
        self->db, "SELECT id, name, type, serialization_format FROM topics", -1, &row, NULL);
    while (result == SQLITE_OK && sqlite3_step(row) == SQLITE_ROW) {
        topic *found = reader_topic(self->reader, column_text(row, 1),
                                    reader_is_tf_type(column_text(row, 2)), column_text(row, 3));
        if (found && self->topic_count == TOPICS_MAX) {
            reader_skip(self->reader, "skipped the topic %s: there are over %d tf topics",
                        column_text(row, 1), TOPICS_MAX);
            free(found);
        } else if (found) {
            self->ids[self->topic_count] = sqlite3_column_int64(row, 0);
            self->topics[self->topic_count++] = found;
        }
    }
    return result == SQLITE_OK ? sqlite3_finalize(row) : result;
}

/* Ids count the messages, so the last one measures progress. 0 if it is lost. */
static double last_id(db3 *self) {
    sqlite3_stmt *row;
    double id = 0;
    if (sqlite3_prepare_v2(self->db, "SELECT max(id) FROM messages", -1, &row, NULL) == SQLITE_OK &&
        sqlite3_step(row) == SQLITE_ROW)
        id = sqlite3_column_double(row, 0);
    sqlite3_finalize(row);
    return id;
}

static int select_messages(db3 *self, sqlite3_stmt **row) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendall(text, "SELECT id, topic_id, timestamp, data FROM messages");
    for (size_t i = 0; i < self->topic_count; i++)
        sqlite3_str_appendf(text, i == 0 ? " WHERE topic_id IN (%lld" : ", %lld",
                            (long long)self->ids[i]);
    /* A truncated file may have lost any part of its index of timestamps. */
    sqlite3_str_appendall(text, self->truncated ? ") ORDER BY id" : ") ORDER BY timestamp, id");
    char *query = sqlite3_str_finish(text);
    int result = query ? sqlite3_prepare_v2(self->db, query, -1, row, NULL) : SQLITE_NOMEM;
    sqlite3_free(query);
    return result;
}

static void read_message(db3 *self, sqlite3_stmt *row, double progress) {
    size_t index = 0;
    while (index < self->topic_count && self->ids[index] != sqlite3_column_int64(row, 1))
        index++;
    if (index == self->topic_count)
        return;
    const void *bytes = sqlite3_column_blob(row, 3);
    size_t size = (size_t)sqlite3_column_bytes(row, 3);
    reader_deliver(self->reader, self->topics[index], sqlite3_column_int64(row, 2), progress, bytes,
                   size);
}

static int read_messages(db3 *self) {
    sqlite3_stmt *row;
    double count = last_id(self);
    int result = select_messages(self, &row);
    if (result != SQLITE_OK)
        return result;
    while (!reader_stopped(self->reader) && sqlite3_step(row) == SQLITE_ROW)
        read_message(self, row, count > 0 ? sqlite3_column_double(row, 0) / count : 0);
    return sqlite3_finalize(row);
}

static bool read_database(db3 *self, int fd, const char *path) {
    int result = open_database(self, fd, path);
    if (result == SQLITE_OK) {
        restrict_database(self);
        result = read_topics(self);
    }
    if (result == SQLITE_OK && self->topic_count > 0)
        result = read_messages(self);
    if (reader_stopped(self->reader))
        return true;

    const char *cause = self->db ? sqlite3_errmsg(self->db) : sqlite3_errstr(result);
    if (self->truncated)
        reader_notice(self->reader, "the file is truncated; played as far as it goes");
    else if (result == SQLITE_ERROR)
        return reader_fail(self->reader, "this SQLite database is not a rosbag2 file: %s", cause);
    else if (result != SQLITE_OK)
        reader_notice(self->reader, "cannot read on: %s; played as far as it goes", cause);
    return true;
}

bool db3_read(reader *self, int fd, const char *path) {
    db3 file = {.reader = self};
    bool done = read_database(&file, fd, path);
    sqlite3_close(file.db);
    if (file.image)
        munmap(file.image, file.image_size);
    for (size_t i = 0; i < file.topic_count; i++)
        free(file.topics[i]);
    return done;
}
