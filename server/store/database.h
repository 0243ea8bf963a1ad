/* What the store's parts share: the connection, and the schema. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include "server/store/schema.h"
#include "server/store/store.h"

#include <sqlite3.h>

enum {
    APPLICATION_ID = 0x46545245 /* "FTRE" */
};

enum {
    PUT_FRAME,
    PUT_SAMPLE,
    DELETE_FRAME,
    DELETE_SAMPLE,
    PUT_CHANGE,
    DELETE_CHANGES,
    STATEMENT_COUNT
};

struct store {
    const char *path;
    int descriptor; /* It holds our lock. Close it last, since that also drops SQLite's locks. */
    sqlite3 *db;
    sqlite3_stmt *statements[STATEMENT_COUNT];
};

/* The columns of `frames` and of `samples`, in order. A TRS takes 10, and a matrix 9 more. */
enum {
    FRAME_NAME,
    FRAME_PARENT,
    FRAME_KIND,
    FRAME_TRS,
    FRAME_MATRIX = FRAME_TRS + 10,
    FRAME_REST = FRAME_MATRIX + 9,
    FRAME_REST_PARENT,
    FRAME_JOINT,
    FRAME_JOINT_TYPE,
    FRAME_AXIS,
    FRAME_LOWER = FRAME_AXIS + 3,
    FRAME_UPPER,
    FRAME_MIMIC,
    FRAME_MULTIPLIER,
    FRAME_OFFSET,
    FRAME_STATIC_FROM,
    FRAME_OVERRULED_FROM,
    FRAME_OVERRULED_UNTIL,
    FRAME_LOCKED,
    FRAME_REVISION,
    FRAME_IMPORTED,
    FRAME_COLUMNS
};
enum {
    SAMPLE_FRAME,
    SAMPLE_STAMP,
    SAMPLE_TRS,
    SAMPLE_POSITION = SAMPLE_TRS + 10,
    SAMPLE_COLUMNS
};

/* Returns FTREE_STORAGE with SQLite's last error: "cannot `verb` PATH: ...". */
ftree_status database_error(const store *self, const char *verb, ftree_error *error);
/* Copies the first column of the first row. Returns false if the query fails or has no row. */
bool database_query_text(sqlite3 *db, const char *query, char *answer, size_t size);
/* The path of the write-ahead log. */
const char *database_wal_path(const store *self);

/* Opens the connection to a file that says it is ours, or is empty, and whose schema is not newer
 * than this program's. `self->descriptor` must be open. */
ftree_status database_connect(store *self, int flags, ftree_error *error);
/* Returns FTREE_STORAGE if any page is corrupt. */
ftree_status database_check(const store *self, ftree_error *error);

/* The version that this program writes. */
int schema_version(void);
/* Brings the file to that version, inside the caller's transaction. */
ftree_status schema_migrate(store *self, ftree_error *error);

ftree_status store_load(store *self, ftree_tree *tree, change_log *log, ftree_error *error);
bool store_prepare_statements(store *self);

/* Copies the open database to a new file, which appears only when it is complete. */
ftree_status database_copy(store *source, const char *copy, ftree_error *error);

#endif
