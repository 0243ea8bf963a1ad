#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/storage/transform.h"
#include "server/store/database.h"

#include <stdio.h>
#include <unistd.h>

static bool prepare_insert(store *self, int which, const char *table, int columns) {
    char sql[256];
    int used = snprintf(sql, sizeof sql, "INSERT OR REPLACE INTO %s VALUES (", table);
    while (columns-- > 0)
        used += snprintf(sql + used, sizeof sql - (size_t)used, columns ? "?," : "?)");
    return sqlite3_prepare_v2(self->db, sql, -1, &self->statements[which], NULL) == SQLITE_OK;
}

bool store_prepare_statements(store *self) {
    return prepare_insert(self, PUT_FRAME, "frames", FRAME_COLUMNS) &&
           prepare_insert(self, PUT_SAMPLE, "samples", SAMPLE_COLUMNS) &&
           prepare_insert(self, PUT_CHANGE, "log", 2) &&
           sqlite3_prepare_v2(self->db, "DELETE FROM log WHERE revision BETWEEN ? AND ?", -1,
                              &self->statements[DELETE_CHANGES], NULL) == SQLITE_OK &&
           sqlite3_prepare_v2(self->db, "DELETE FROM frames WHERE name = ?", -1,
                              &self->statements[DELETE_FRAME], NULL) == SQLITE_OK &&
           sqlite3_prepare_v2(self->db, "DELETE FROM samples WHERE frame = ?", -1,
                              &self->statements[DELETE_SAMPLE], NULL) == SQLITE_OK;
}

/* ---- Binding, by column. What is not bound is NULL. ---- */

static void bind_text(sqlite3_stmt *statement, int column, const char *text) {
    sqlite3_bind_text(statement, column + 1, text, -1, SQLITE_STATIC);
}

static void bind_number(sqlite3_stmt *statement, int column, double number) {
    sqlite3_bind_double(statement, column + 1, number);
}

static void bind_vector(sqlite3_stmt *statement, int column, ftree_vec3 vector) {
    bind_number(statement, column, vector.x);
    bind_number(statement, column + 1, vector.y);
    bind_number(statement, column + 2, vector.z);
}

static void bind_trs(sqlite3_stmt *statement, int column, ftree_trs trs) {
    bind_vector(statement, column, trs.translation);
    bind_vector(statement, column + 3,
                (ftree_vec3){trs.rotation.x, trs.rotation.y, trs.rotation.z});
    bind_number(statement, column + 6, trs.rotation.w);
    if (!scale_is_unit(trs.scale))
        bind_vector(statement, column + 7, trs.scale);
}

static void bind_joint(sqlite3_stmt *statement, const ftree_joint *joint) {
    bind_text(statement, FRAME_JOINT, joint->name);
    bind_text(statement, FRAME_JOINT_TYPE, ftree_joint_type_name(joint->type));
    bind_vector(statement, FRAME_AXIS, joint->axis);
    if (joint->has_lower)
        bind_number(statement, FRAME_LOWER, joint->lower);
    if (joint->has_upper)
        bind_number(statement, FRAME_UPPER, joint->upper);
    if (!joint->mimic)
        return;
    bind_text(statement, FRAME_MIMIC, joint->mimic);
    bind_number(statement, FRAME_MULTIPLIER, joint->multiplier);
    bind_number(statement, FRAME_OFFSET, joint->offset);
}

static void bind_frame(sqlite3_stmt *statement, const store_row *row) {
    const ftree_frame *frame = &row->frame;
    bind_text(statement, FRAME_PARENT, frame->parent);
    bind_text(statement, FRAME_KIND, ftree_kind_name(frame->kind));
    bind_text(statement, FRAME_REST_PARENT, row->rest_parent);
    sqlite3_bind_int64(statement, FRAME_REVISION + 1, (sqlite3_int64)row->revision);
    if (frame->imported)
        sqlite3_bind_int(statement, FRAME_IMPORTED + 1, 1);
    if (frame->locked)
        sqlite3_bind_int(statement, FRAME_LOCKED + 1, 1);
    if (row->static_from != TIME_MIN)
        sqlite3_bind_int64(statement, FRAME_STATIC_FROM + 1, row->static_from);
    if (row->overruled.parent != NO_NODE) {
        sqlite3_bind_int64(statement, FRAME_OVERRULED_FROM + 1, row->overruled.from);
        sqlite3_bind_int64(statement, FRAME_OVERRULED_UNTIL + 1, row->overruled.until);
    }
    if (frame->kind == FTREE_DYNAMIC)
        bind_text(statement, FRAME_REST, ftree_rest_name(frame->rest));
    if (frame->kind == FTREE_JOINT)
        bind_joint(statement, &frame->joint);
    if (frame->kind == FTREE_ROOT || frame->rest == FTREE_REST_NONE)
        return;
    if (frame->transform.form != FTREE_FORM_MATRIX) {
        bind_trs(statement, FRAME_TRS, transform_trs(&frame->transform));
        return;
    }
    for (int i = 0; i < 3; i++) {
        const double *m = frame->transform.matrix.m[i];
        bind_vector(statement, FRAME_MATRIX + 3 * i, (ftree_vec3){m[0], m[1], m[2]});
        bind_number(statement, FRAME_TRS + i, m[3]);
    }
}

static void bind_sample(sqlite3_stmt *statement, const store_row *row) {
    sqlite3_bind_int64(statement, SAMPLE_STAMP + 1, row->sample.stamp);
    if (row->frame.kind == FTREE_JOINT)
        bind_number(statement, SAMPLE_POSITION, row->sample.position);
    else
        bind_trs(statement, SAMPLE_TRS, row->sample.trs);
}

/* ---- Writing ---- */

static bool execute(sqlite3_stmt *statement) {
    sqlite3_step(statement);
    sqlite3_clear_bindings(statement);
    return sqlite3_reset(statement) == SQLITE_OK;
}

static bool run(store *self, int which, const store_row *row) {
    sqlite3_stmt *statement = self->statements[which];
    bind_text(statement, 0, row->frame.name);
    if (which == PUT_FRAME)
        bind_frame(statement, row);
    if (which == PUT_SAMPLE)
        bind_sample(statement, row);
    return execute(statement);
}

static bool delete_changes(store *self, uint64_t first, uint64_t last) {
    sqlite3_stmt *statement = self->statements[DELETE_CHANGES];
    sqlite3_bind_int64(statement, 1, (sqlite3_int64)first);
    sqlite3_bind_int64(statement, 2, (sqlite3_int64)last);
    return execute(statement);
}

static bool write_log(store *self, const store_job *job) {
    if ((job->forced && !delete_changes(self, job->committed + 1, INT64_MAX)) ||
        (job->changes.count > 0 && job->trimmed > 0 && !delete_changes(self, 0, job->trimmed)))
        return false;
    sqlite3_stmt *statement = self->statements[PUT_CHANGE];
    for (size_t i = 0; i < job->changes.count; i++) {
        const log_record *record = job->changes.items[i];
        uint64_t revision = job->committed + 1 + i;
        sqlite3_bind_int64(statement, 1, (sqlite3_int64)revision);
        sqlite3_bind_blob64(statement, 2, record->bytes, record->size, SQLITE_STATIC);
        if (!execute(statement))
            return false;
    }
    return true;
}

static bool write_rows(store *self, const store_job *job) {
    /* A commit whose sync failed may still be in the log, and could reappear after a restart. The
     * next commit overwrites it, but only if it writes at least one page. */
    char touch[48];
    snprintf(touch, sizeof touch, "PRAGMA user_version = %d", schema_version());
    if (job->forced && sqlite3_exec(self->db, touch, NULL, NULL, NULL) != SQLITE_OK)
        return false;
    for (size_t i = 0; i < job->rows.count; i++) {
        const store_row *row = &job->rows.items[i];
        if ((row->what != ROW_SAMPLE &&
             !run(self, row->what == ROW_FRAME ? PUT_FRAME : DELETE_FRAME, row)) ||
            !run(self, row->has_sample ? PUT_SAMPLE : DELETE_SAMPLE, row))
            return false;
    }
    return true;
}

/* SQLite would go on committing to a deleted file, which no restart could find. */
static bool files_are_in_place(const store *self) {
    int moved = 0;
    sqlite3_file_control(self->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    return !moved && access(database_wal_path(self), F_OK) == 0;
}

static ftree_status transact(store *self, const store_job *job, ftree_error *error) {
    ASSERT(!job->incomplete);
    if (sqlite3_exec(self->db, "BEGIN IMMEDIATE", NULL, NULL, NULL) != SQLITE_OK)
        return database_error(self, "write to", error);
    if (!files_are_in_place(self))
        return error_set(error, FTREE_STORAGE, NULL,
                         "cannot write to %s: it or its -wal file has been moved or deleted",
                         self->path);
    if (!write_rows(self, job) || !write_log(self, job) ||
        sqlite3_exec(self->db, "COMMIT", NULL, NULL, NULL) != SQLITE_OK)
        return database_error(self, "write to", error);
    return FTREE_OK;
}

ftree_status store_commit(store *self, const store_job *job, ftree_error *error) {
    if (job->incomplete)
        return error_set(error, FTREE_STORAGE, NULL, "cannot write to %s: out of memory",
                         self->path);
    ftree_status status = store_job_is_empty(job) ? FTREE_OK : transact(self, job, error);
    if (!sqlite3_get_autocommit(self->db))
        sqlite3_exec(self->db, "ROLLBACK", NULL, NULL, NULL);
    return status;
}
