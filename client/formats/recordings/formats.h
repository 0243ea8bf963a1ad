/* Reads one file of a recording. The content of the file decides the format. */
#ifndef CLIENT_FORMATS_RECORDINGS_FORMATS_H
#define CLIENT_FORMATS_RECORDINGS_FORMATS_H

#include "client/formats/recordings/common/reader.h"

/* Returns false, after reader_fail, if the file is not usable at all. */
bool recording_read_file(reader *self, const char *path);

#endif
