/* The stamps of a table that has none: they come from --times or from --hz. */
#ifndef CLIENT_FORMATS_RECORDINGS_TABLE_STAMP_SOURCE_H
#define CLIENT_FORMATS_RECORDINGS_TABLE_STAMP_SOURCE_H

#include "client/formats/recordings/common/reader.h"
#include "client/formats/tables/times.h"

typedef struct stamp_source {
    reader *pass;
    size_t count; /* of stamps given so far */
    int fd;
    text_lines *lines; /* NULL unless the stamps come from a file */
    table_times times;
} stamp_source;

/* Each returns false after reader_fail. */

/* Call stamp_source_close in both cases. */
bool stamp_source_open(stamp_source *self, reader *pass);
bool stamp_source_next(stamp_source *self, ftree_time *stamp);
/* Fails if the file has times left over. */
bool stamp_source_finish(stamp_source *self);
void stamp_source_close(stamp_source *self);

#endif
