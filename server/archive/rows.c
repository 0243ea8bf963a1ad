#include "server/archive/rows.h"

#include "server/archive/checksum.h"

#include <stdio.h>

static const char *text_at(sqlite3_stmt *row, int column) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    return text ? text : "";
}

/* ---- Blocks ---- */

sqlite3_stmt *rows_select_blocks(past_file *file, int64_t series, ftree_time from) {
    return file_prepare(
        file,
        "SELECT blocks.id, series, run, epoch, gap_threshold, columns, count, last, checksum,"
        " parent, packed, numbers FROM blocks LEFT JOIN stamps ON stamps.id = stamps"
        " WHERE series = ? AND last >= ? ORDER BY last",
        INTEGERS(series, from));
}

bool rows_next_block(past_file *file, sqlite3_stmt *rows, block *into, int64_t *id) {
    enum {
        ID,
        SERIES,
        RUN,
        EPOCH,
        GAP_THRESHOLD,
        COLUMNS,
        COUNT,
        LAST,
        CHECKSUM,
        PARENT,
        STAMPS,
        NUMBERS
    };
    if (!file_step(file, rows))
        return false;
    int64_t value[PARENT];
    for (int column = 0; column < PARENT; column++)
        value[column] = sqlite3_column_int64(rows, column);
    into->header =
        (block_header){value[SERIES], value[RUN], value[EPOCH], (uint64_t)value[GAP_THRESHOLD],
                       .columns = (uint64_t)value[COLUMNS]};
    snprintf(into->header.parent, sizeof into->header.parent, "%s", text_at(rows, PARENT));
    packed_block packed = {(size_t)value[COUNT], sqlite3_column_blob(rows, STAMPS),
                           .numbers = sqlite3_column_blob(rows, NUMBERS)};
    packed.stamps_size = (size_t)sqlite3_column_bytes(rows, STAMPS);
    packed.numbers_size = (size_t)sqlite3_column_bytes(rows, NUMBERS);
    ftree_status status = block_checksum(&into->header, &packed) == value[CHECKSUM]
                              ? block_unpack(into, &packed)
                              : FTREE_STORAGE;
    if (status == FTREE_NO_MEMORY || sqlite3_errcode(file->db) == SQLITE_NOMEM)
        file_fail_no_memory(file);
    else if (status != FTREE_OK || block_stamp(into, packed.count - 1) != value[LAST])
        file_fail_damaged(file, "a block of samples does not match its checksum");
    if (id)
        *id = value[ID];
    return file_is_ok(file);
}

ftree_time rows_stamp_blocks_back(past_file *file, int64_t series, ftree_time stamp,
                                  int64_t count) {
    return file_integer(
        file, TIME_MIN,
        "SELECT last FROM blocks WHERE series = ? AND last < ? ORDER BY last DESC LIMIT 1 OFFSET ?",
        INTEGERS(series, stamp, count - 1));
}

void rows_put_block(past_file *file, int64_t id, const block *samples, const packed_block *packed,
                    int64_t stamps) {
    const block_header *header = &samples->header;
    sqlite3_stmt *insert = file_prepare(
        file, "REPLACE INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        INTEGERS(id, header->series, block_stamp(samples, packed->count - 1),
                 (int64_t)packed->count, header->run, header->epoch, (int64_t)header->gap_threshold,
                 (int64_t)header->columns, stamps, block_checksum(header, packed)));
    file_bind_text(insert, 11, header->parent);
    file_bind_blob(insert, 12, packed->numbers, packed->numbers_size);
    file_step(file, insert);
}

ftree_time rows_oldest_stamp(past_file *file, int64_t series) {
    sqlite3_stmt *row = file_prepare(file,
                                     "SELECT packed FROM blocks JOIN stamps ON stamps.id = stamps"
                                     " WHERE series = ? ORDER BY last LIMIT 1",
                                     INTEGERS(series));
    const void *packed = file_step(file, row) ? sqlite3_column_blob(row, 0) : NULL;
    ftree_time oldest = TIME_MAX;
    if (packed && sqlite3_column_bytes(row, 0) >= (int)sizeof oldest)
        memcpy(&oldest, packed, sizeof oldest);
    sqlite3_reset(row);
    return oldest;
}

/* ---- Static links. The size of a transform's bytes tells its form. ---- */

static const size_t form_sizes[] = {[FTREE_FORM_POSE] = sizeof(ftree_pose),
                                    [FTREE_FORM_TRS] = sizeof(ftree_trs),
                                    [FTREE_FORM_MATRIX] = sizeof(ftree_affine)};

static uint32_t link_checksum(const link_row *link) {
    uint64_t sum = checksum_add(0, link, offsetof(link_row, transform));
    sum = checksum_add(sum, &link->transform.matrix, form_sizes[link->transform.form]);
    return (uint32_t)checksum_add(sum, link->parent, strlen(link->parent));
}

sqlite3_stmt *rows_select_links(past_file *file, int64_t series, ftree_time from) {
    return file_prepare(file,
                        "SELECT id, series, epoch, since, until, checksum, parent, transform"
                        " FROM links WHERE series = ? AND until > ? ORDER BY until",
                        INTEGERS(series, from));
}

bool rows_next_link(past_file *file, sqlite3_stmt *rows, link_row *into, int64_t *id) {
    enum {
        ID,
        SERIES,
        EPOCH,
        SINCE,
        UNTIL,
        CHECKSUM,
        PARENT,
        TRANSFORM
    };
    if (!file_step(file, rows))
        return false;
    *into = (link_row){sqlite3_column_int64(rows, SERIES), sqlite3_column_int64(rows, EPOCH),
                       sqlite3_column_int64(rows, SINCE), sqlite3_column_int64(rows, UNTIL),
                       .transform.trs.scale = {1, 1, 1}};
    snprintf(into->parent, sizeof into->parent, "%s", text_at(rows, PARENT));
    const void *bytes = sqlite3_column_blob(rows, TRANSFORM);
    for (ftree_form form = FTREE_FORM_POSE; bytes && form <= FTREE_FORM_MATRIX; form++)
        if ((size_t)sqlite3_column_bytes(rows, TRANSFORM) == form_sizes[form])
            memcpy(&into->transform.matrix, bytes, form_sizes[into->transform.form = form]);
    if (link_checksum(into) != sqlite3_column_int64(rows, CHECKSUM))
        file_fail_damaged(file, "a static link does not match its checksum");
    if (id)
        *id = sqlite3_column_int64(rows, ID);
    return file_is_ok(file);
}

void rows_put_link(past_file *file, int64_t id, const link_row *link) {
    sqlite3_stmt *insert = file_prepare(
        file, "REPLACE INTO links VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        INTEGERS(id, link->series, link->since, link->until, link->epoch, link_checksum(link)));
    file_bind_text(insert, 7, link->parent);
    file_bind_blob(insert, 8, &link->transform.matrix, form_sizes[link->transform.form]);
    file_step(file, insert);
}

/* ---- Tracks ---- */

enum {
    RECORD_COLUMNS = sizeof(track_record) / sizeof(int64_t)
};

static uint32_t track_checksum(const char *name, const track_record *record) {
    return (uint32_t)checksum_add(checksum_add(0, record, sizeof *record), name, strlen(name));
}

sqlite3_stmt *rows_select_tracks(past_file *file) {
    return file_prepare(file, "SELECT * FROM tracks", NO_VALUES);
}

const char *rows_next_track(past_file *file, sqlite3_stmt *rows, track_record *into) {
    if (!file_step(file, rows))
        return NULL;
    int64_t values[RECORD_COLUMNS];
    for (int i = 0; i < RECORD_COLUMNS; i++)
        values[i] = sqlite3_column_int64(rows, i + 1);
    memcpy(into, values, sizeof values);
    const char *name = text_at(rows, 0);
    if (track_checksum(name, into) != sqlite3_column_int64(rows, RECORD_COLUMNS + 1))
        file_fail_damaged(file, "a frame's record does not match its checksum");
    return file_is_ok(file) ? name : NULL;
}

void rows_put_track(past_file *file, const char *name, const track_record *record) {
    int64_t values[RECORD_COLUMNS + 1] = {[RECORD_COLUMNS] = track_checksum(name, record)};
    memcpy(values, record, sizeof *record);
    sqlite3_stmt *insert = file_prepare(
        file, "REPLACE INTO tracks VALUES (?11, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)", values,
        RECORD_COLUMNS + 1);
    file_bind_text(insert, 11, name);
    file_step(file, insert);
}
