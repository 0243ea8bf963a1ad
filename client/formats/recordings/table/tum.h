/* Reads a text table of poses. */
#ifndef CLIENT_FORMATS_RECORDINGS_TABLE_TUM_H
#define CLIENT_FORMATS_RECORDINGS_TABLE_TUM_H

#include "client/formats/recordings/common/reader.h"

bool tum_read(reader *self, int fd, const char *path);

#endif
