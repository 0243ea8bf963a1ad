/* Opens an SQLite file for reading, even if it is truncated or its folder is read-only. */
#ifndef CLIENT_FORMATS_RECORDINGS_DB3_DATABASE_H
#define CLIENT_FORMATS_RECORDINGS_DB3_DATABASE_H

#include "client/formats/recordings/common/reader.h"

#include <sqlite3.h>

typedef struct database {
    sqlite3 *db;
    bool truncated;
    uint8_t *image; /* the whole pages of a truncated file, mapped into memory */
    size_t image_size;
} database;

/* `self` starts zeroed, and must be closed whatever happens. Returns SQLite's result code. Queries
 * are interrupted when `pass` is stopped. */
int database_open(database *self, reader *pass, int fd, const char *path);
void database_close(database *self);

#endif
