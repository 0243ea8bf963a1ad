/* Lists the files of a rosbag2 folder. */
#ifndef CLIENT_FORMATS_RECORDINGS_BAG_FOLDER_H
#define CLIENT_FORMATS_RECORDINGS_BAG_FOLDER_H

#include "client/formats/recordings/common/reader.h"

#define BAG_METADATA "metadata.yaml"

typedef struct bag_files {
    char **paths;
    size_t count;
    const char *metadata_fault; /* why the folder's metadata was ignored, or NULL */
} bag_files;

/* Adds the files in the order that the folder's metadata gives. Without usable metadata it sorts
 * them by the numbers in their names. Returns false after reader_fail. */
bool bag_list(reader *self, const char *folder, bag_files *files);

/* `folder` may be NULL. Returns false when out of memory. */
bool bag_add(bag_files *files, const char *folder, const char *name);
void bag_free(bag_files *files);

#endif
