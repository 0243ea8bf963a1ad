/* It reads only the columns that every version of the schema has. */
#include "client/formats/recordings/db3/db3.h"

#include "client/formats/recordings/common/topic.h"
#include "client/formats/recordings/db3/database.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    TOPICS_MAX = 1024 /* played topics in one file */
};

typedef struct db3 {
    reader *reader;
    database file;
    size_t topic_count;
    int64_t ids[TOPICS_MAX];
    topic *topics[TOPICS_MAX];
} db3;

static const char *column_text(sqlite3_stmt *row, int column) {
    const unsigned char *text = sqlite3_column_text(row, column);
    return text ? (const char *)text : "";
}

static int read_topics(db3 *self) {
    sqlite3_stmt *row;
    int result = sqlite3_prepare_v2(
        self->file.db, "SELECT id, name, type, serialization_format FROM topics", -1, &row, NULL);
    while (result == SQLITE_OK && sqlite3_step(row) == SQLITE_ROW) {
        topic *found = topic_select(self->reader, column_text(row, 1),
                                    ros_type_from_name(column_text(row, 2)), column_text(row, 3));
        if (found && self->topic_count == TOPICS_MAX) {
            reader_skip(self->reader, "skipped the topic %s: there are over %d to play",
                        column_text(row, 1), TOPICS_MAX);
            free(found);
        } else if (found) {
            self->ids[self->topic_count] = sqlite3_column_int64(row, 0);
            self->topics[self->topic_count++] = found;
        }
    }
    return result == SQLITE_OK ? sqlite3_finalize(row) : result;
}

/* Ids count the messages, so the last one measures progress. Returns 0 if it cannot be read. */
static double last_id(db3 *self) {
    sqlite3_stmt *row;
    double id = 0;
    if (sqlite3_prepare_v2(self->file.db, "SELECT max(id) FROM messages", -1, &row, NULL) ==
            SQLITE_OK &&
        sqlite3_step(row) == SQLITE_ROW)
        id = sqlite3_column_double(row, 0);
    sqlite3_finalize(row);
    return id;
}

static int select_messages(db3 *self, sqlite3_stmt **row) {
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text,
                        "SELECT id, topic_id, timestamp, CASE WHEN length(data) <= %d THEN data "
                        "END, length(data) FROM messages",
                        READER_MESSAGE_MAX);
    for (size_t i = 0; i < self->topic_count; i++)
        sqlite3_str_appendf(text, i == 0 ? " WHERE topic_id IN (%lld" : ", %lld",
                            (long long)self->ids[i]);
    /* A truncated file may have lost any part of its index of timestamps. */
    sqlite3_str_appendall(text,
                          self->file.truncated ? ") ORDER BY id" : ") ORDER BY timestamp, id");
    char *query = sqlite3_str_finish(text);
    int result = query ? sqlite3_prepare_v2(self->file.db, query, -1, row, NULL) : SQLITE_NOMEM;
    sqlite3_free(query);
    return result;
}

static void read_message(db3 *self, sqlite3_stmt *row, double progress) {
    size_t index = 0;
    while (index < self->topic_count && self->ids[index] != sqlite3_column_int64(row, 1))
        index++;
    if (index == self->topic_count)
        return;
    int64_t length = sqlite3_column_int64(row, 4);
    if (length > READER_MESSAGE_MAX) {
        reader_skip(self->reader, "skipped a message of %" PRId64 " bytes on /%s: too large",
                    length, self->topics[index]->name);
        return;
    }
    const void *bytes = sqlite3_column_blob(row, 3);
    size_t size = (size_t)sqlite3_column_bytes(row, 3);
    topic_deliver(self->reader, self->topics[index], sqlite3_column_int64(row, 2), progress, bytes,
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
    int result = database_open(&self->file, self->reader, fd, path);
    if (result == SQLITE_OK)
        result = read_topics(self);
    if (result == SQLITE_OK && self->topic_count > 0)
        result = read_messages(self);
    if (reader_stopped(self->reader))
        return true;

    const char *cause = self->file.db ? sqlite3_errmsg(self->file.db) : sqlite3_errstr(result);
    if (self->file.truncated)
        reader_notice(self->reader, "the file is truncated; played as far as it goes");
    else if (result == SQLITE_ERROR)
        return reader_fail(self->reader, "this SQLite database is not a rosbag2 file: %s", cause);
    else if (result != SQLITE_OK)
        reader_notice(self->reader, "cannot read further: %s; played as far as it goes", cause);
    return true;
}

bool db3_read(reader *self, int fd, const char *path) {
    db3 bag = {.reader = self};
    bool usable = read_database(&bag, fd, path);
    database_close(&bag.file);
    for (size_t i = 0; i < bag.topic_count; i++)
        free(bag.topics[i]);
    return usable;
}
