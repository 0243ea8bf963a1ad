/* Reads rosbag2's SQLite files. */
#ifndef CLIENT_FORMATS_RECORDINGS_DB3_DB3_H
#define CLIENT_FORMATS_RECORDINGS_DB3_DB3_H

#include "client/formats/recordings/common/reader.h"

bool db3_read(reader *self, int fd, const char *path);

#endif
