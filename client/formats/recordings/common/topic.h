/* Chooses which topics of a bag are played, and delivers their messages. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_TOPIC_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_TOPIC_H

#include "client/formats/recordings/common/reader.h"
#include "client/formats/recordings/common/ros_message.h"

typedef struct topic {
    ros_type type;
    cdr_encoding encoding;
    bool is_static;
    bool reported_clash;
    char ros_namespace[READER_TEXT_MAX]; /* without outer slashes */
    char name[READER_TEXT_MAX];          /* without a leading slash */
} topic;

/* Returns the topic, which the caller frees, or NULL if it is not one to play. `encoding` is the
 * serialisation format as rosbag2 and MCAP name it. */
topic *topic_select(reader *self, const char *name, ros_type type, const char *encoding);

/* Delivers the whole of a serialised message, or skips the whole of it with a notice. */
void topic_deliver(reader *self, topic *from, ftree_time logged, double progress, const void *bytes,
                   size_t size);

#endif
