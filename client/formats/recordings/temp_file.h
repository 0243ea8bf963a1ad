/* A temporary copy of an input, in $TMPDIR. It has a name because SQLite opens files by name. */
#ifndef CLIENT_FORMATS_RECORDINGS_TEMP_FILE_H
#define CLIENT_FORMATS_RECORDINGS_TEMP_FILE_H

#include "client/formats/recordings/common/reader.h"

typedef struct temp_file {
    char *path; /* NULL until the file is created */
    int fd;
} temp_file;

/* Each creates the file from the whole of `fd`. They return false after reader_fail, and the file
 * must be removed even then. */
bool temp_file_copy(reader *self, int fd, temp_file *copy);
bool temp_file_decompress(reader *self, int fd, temp_file *copy);

void temp_file_remove(const temp_file *copy);

#endif
