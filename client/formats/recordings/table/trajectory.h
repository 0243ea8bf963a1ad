/* Reads a text table of poses. */
#ifndef CLIENT_FORMATS_RECORDINGS_TABLE_TRAJECTORY_H
#define CLIENT_FORMATS_RECORDINGS_TABLE_TRAJECTORY_H

#include "client/formats/recordings/common/reader.h"

bool trajectory_read(reader *self, int fd, const char *path);

#endif
