#include "core/base/error.h"
#include "core/tree/storage/definition.h"
#include "core/tree/storage/transform.h"
#include "server/store/database.h"

/* ---- Columns. One of the wrong type reads as a value that the tree refuses. ---- */

static bool is_null(sqlite3_stmt *row, int column) {
    return sqlite3_column_type(row, column) == SQLITE_NULL;
}

static const char *text_at(sqlite3_stmt *row, int column) {
    return (const char *)sqlite3_column_text(row, column);
}

static double number_at(sqlite3_stmt *row, int column) {
    sqlite3_value *value = sqlite3_column_value(row, column);
    return sqlite3_value_type(value) == SQLITE_FLOAT ? sqlite3_value_double(value) : NAN;
}

static ftree_vec3 vector_at(sqlite3_stmt *row, int column) {
    return (ftree_vec3){number_at(row, column), number_at(row, column + 1),
                        number_at(row, column + 2)};
}

/* Sets `value` to the enumerator that the column names, or to one past the last if none does. */
#define word_at(row, column, name_of_value, value)                                                 \
    do {                                                                                           \
        const char *word = text_at(row, column);                                                   \
        for ((value) = 0; name_of_value(value); (value)++)                                         \
            if (word && strcmp(word, name_of_value(value)) == 0)                                   \
                break;                                                                             \
    } while (0)

static ftree_transform trs_at(sqlite3_stmt *row, int column) {
    ftree_vec3 q = vector_at(row, column + 3);
    bool unscaled =
        is_null(row, column + 7) && is_null(row, column + 8) && is_null(row, column + 9);
    return ftree_scaled((ftree_trs){vector_at(row, column),
                                    {q.x, q.y, q.z, number_at(row, column + 6)},
                                    unscaled ? UNIT_SCALE : vector_at(row, column + 7)});
}

static ftree_transform matrix_at(sqlite3_stmt *row) {
    ftree_affine matrix;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++)
            matrix.m[i][j] = number_at(row, j < 3 ? FRAME_MATRIX + 3 * i + j : FRAME_TRS + i);
    return ftree_matrix(matrix);
}

static ftree_joint joint_at(sqlite3_stmt *row) {
    ftree_joint joint = {.name = text_at(row, FRAME_JOINT),
                         .has_lower = !is_null(row, FRAME_LOWER),
                         .has_upper = !is_null(row, FRAME_UPPER),
                         .lower = number_at(row, FRAME_LOWER),
                         .upper = number_at(row, FRAME_UPPER),
                         .axis = vector_at(row, FRAME_AXIS),
                         .mimic = text_at(row, FRAME_MIMIC),
                         .multiplier = number_at(row, FRAME_MULTIPLIER),
                         .offset = number_at(row, FRAME_OFFSET)};
    word_at(row, FRAME_JOINT_TYPE, ftree_joint_type_name, joint.type);
    return joint;
}

/* ---- Rows ---- */

static ftree_time instant_at(sqlite3_stmt *row, int column, ftree_time absent) {
    return is_null(row, column) ? absent : sqlite3_column_int64(row, column);
}

/* The link that came before a stamped `reparent` is not saved, so earlier instants are too old. */
static ftree_status load_reparenting(sqlite3_stmt *row, ftree_tree *tree, node_id id,
                                     ftree_error *error) {
    tree_link *link = link_of(tree, id);
    ftree_time static_from = instant_at(row, FRAME_STATIC_FROM, TIME_MIN);
    bool overrules = link->kind == FTREE_DYNAMIC && !is_null(row, FRAME_OVERRULED_FROM);
    if (link->rest != FTREE_REST_STATIC || (static_from == TIME_MIN && !overrules))
        return FTREE_OK;
    if (!link->motion && !(link->motion = motion_create(NULL, NO_NODE, &tree->history_bytes)))
        return error_no_memory(error);
    link->motion->static_from = static_from;
    link->motion->link_restored = true;
    if (overrules)
        link->motion->overruled =
            (motion_overruled){instant_at(row, FRAME_OVERRULED_FROM, TIME_MAX),
                               instant_at(row, FRAME_OVERRULED_UNTIL, TIME_MIN), link->parent};
    tree->has_parent_changes |= motion_changes_parent(link->motion);
    return FTREE_OK;
}

static ftree_status load_frame(sqlite3_stmt *row, void *tree, ftree_error *error) {
    ftree_frame frame = {
        .name = text_at(row, FRAME_NAME), .parent = text_at(row, FRAME_PARENT), .exact = true};
    const char *rest_parent = NULL;
    frame.imported = sqlite3_column_int(row, FRAME_IMPORTED) != 0;
    word_at(row, FRAME_KIND, ftree_kind_name, frame.kind);
    frame.transform = is_null(row, FRAME_MATRIX) ? trs_at(row, FRAME_TRS) : matrix_at(row);
    if (frame.kind == FTREE_JOINT)
        frame.joint = joint_at(row);
    if (frame.kind == FTREE_DYNAMIC) {
        word_at(row, FRAME_REST, ftree_rest_name, frame.rest);
        rest_parent = text_at(row, FRAME_REST_PARENT);
    }
    node_id id;
    ftree_status status = definition_restore(tree, &frame, rest_parent, false, &id, error);
    if (status != FTREE_OK)
        return status;
    link_of(tree, id)->locked = sqlite3_column_int(row, FRAME_LOCKED) != 0;
    link_of(tree, id)->revision = (uint64_t)sqlite3_column_int64(row, FRAME_REVISION);
    return load_reparenting(row, tree, id, error);
}

static ftree_status load_sample(sqlite3_stmt *row, void *tree, ftree_error *error) {
    node_id id;
    ftree_status status = tree_require_frame(tree, text_at(row, SAMPLE_FRAME), "frame", &id, error);
    if (status != FTREE_OK)
        return status;
    tree_link *link = link_of(tree, id);
    const char *name = name_of(tree, id);
    bool stamped = sqlite3_column_type(row, SAMPLE_STAMP) == SQLITE_INTEGER;
    history_sample sample = {.stamp = sqlite3_column_int64(row, SAMPLE_STAMP),
                             .parent = link->parent,
                             .position = number_at(row, SAMPLE_POSITION)};
    if (!link->motion || link->rest == FTREE_REST_STATIC || !stamped ||
        (link->kind == FTREE_JOINT && !isfinite(sample.position)))
        return error_set(error, FTREE_INVALID, name,
                         "'%s' has a sample that does not fit its definition", name);
    if (link->kind == FTREE_DYNAMIC) {
        ftree_transform stored = trs_at(row, SAMPLE_TRS), accepted;
        if ((status = transform_accept(&stored, false, name, &accepted, error)) != FTREE_OK)
            return status;
        sample.trs = accepted.trs;
    }
    link->motion->restored = true;
    return history_add(&link->motion->history, &sample, 1) ? FTREE_OK : error_no_memory(error);
}

static ftree_status load_change(sqlite3_stmt *row, void *log, ftree_error *error) {
    const char *bytes = sqlite3_column_blob(row, 1);
    return change_log_restore(log, (uint64_t)sqlite3_column_int64(row, 0), bytes,
                              (size_t)sqlite3_column_bytes(row, 1), error);
}

static ftree_status explain(const store *self, const ftree_error *cause, ftree_error *error) {
    if (cause->status == FTREE_NO_MEMORY)
        return error_copy(error, cause);
    return error_set(error, FTREE_STORAGE, NULL, "%s is corrupt: %s", self->path, cause->message);
}

typedef ftree_status row_loader(sqlite3_stmt *row, void *destination, ftree_error *error);

static ftree_status load_table(store *self, const char *query, int columns, row_loader *load,
                               void *destination, ftree_error *error) {
    sqlite3_stmt *row;
    if (sqlite3_prepare_v2(self->db, query, -1, &row, NULL) != SQLITE_OK)
        return database_error(self, "read", error);
    ftree_error cause;
    ftree_status status =
        sqlite3_column_count(row) == columns
            ? FTREE_OK
            : error_set(&cause, FTREE_INVALID, NULL, "a table does not have the expected columns");
    while (status == FTREE_OK && sqlite3_step(row) == SQLITE_ROW)
        status = load(row, destination, &cause);
    if (sqlite3_finalize(row) != SQLITE_OK)
        return database_error(self, "read", error);
    return status == FTREE_OK ? FTREE_OK : explain(self, &cause, error);
}

ftree_status store_load(store *self, ftree_tree *tree, change_log *log, ftree_error *error) {
    ftree_status status =
        load_table(self, "SELECT * FROM frames", FRAME_COLUMNS, load_frame, tree, error);
    if (status != FTREE_OK)
        return status;
    ftree_error cause;
    if (definitions_verify(tree, &cause) != FTREE_OK)
        return explain(self, &cause, error);
    status = load_table(self, "SELECT * FROM samples", SAMPLE_COLUMNS, load_sample, tree, error);
    if (status != FTREE_OK)
        return status;
    return load_table(self, "SELECT * FROM log ORDER BY revision", 2, load_change, log, error);
}
