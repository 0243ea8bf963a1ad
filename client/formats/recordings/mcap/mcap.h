/* Reads MCAP files. */
#ifndef CLIENT_FORMATS_RECORDINGS_MCAP_MCAP_H
#define CLIENT_FORMATS_RECORDINGS_MCAP_MCAP_H

#include "client/formats/recordings/common/reader.h"

bool mcap_read(reader *self, int fd, const char *path);

#endif
