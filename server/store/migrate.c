#include "server/store/database.h"

#include <stdio.h>

ftree_status schema_migrate(store *self, ftree_error *error) {
    char text[96];
    if (!database_query_text(self->db, "PRAGMA user_version", text, sizeof text))
        return database_error(self, "read", error);
    for (int version = (int)strtol(text, NULL, 10); version < schema_version(); version++) {
        snprintf(text, sizeof text, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                 APPLICATION_ID, version + 1);
        if (sqlite3_exec(self->db, schema_step(version), NULL, NULL, NULL) != SQLITE_OK ||
            sqlite3_exec(self->db, text, NULL, NULL, NULL) != SQLITE_OK)
            return database_error(self, version ? "migrate" : "set up", error);
    }
    return FTREE_OK;
}
