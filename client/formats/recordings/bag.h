/* The files of a rosbag2 folder. */
#ifndef CLIENT_FORMATS_RECORDINGS_BAG_H
#define CLIENT_FORMATS_RECORDINGS_BAG_H

#include "client/formats/recordings/reader.h"

#define BAG_METADATA "metadata.yaml"

typedef struct bag_files {
    char **paths;
    size_t count;
    const char *metadata_fault; /* why a folder's metadata was set aside, or NULL */
} bag_files;

/* Adds them in the order of recording: as the folder's metadata lists them or, where that is
 * absent or of no use, by the numbers in their names. False after reader_fail. */
bool bag_list(reader *self, const char *folder, bag_files *files);

/* `folder` may be NULL. False when out of memory. */
bool bag_add(bag_files *files, const char *folder, const char *name);
void bag_free(bag_files *files);

#endif
