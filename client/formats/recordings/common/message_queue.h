/* A priority queue of serialised messages, ordered by log time and then by arrival. */
#ifndef CLIENT_FORMATS_RECORDINGS_COMMON_MESSAGE_QUEUE_H
#define CLIENT_FORMATS_RECORDINGS_COMMON_MESSAGE_QUEUE_H

#include "client/formats/recordings/common/topic.h"

typedef struct queued_message {
    topic *topic;
    ftree_time logged;
    uint64_t sequence; /* set by the queue */
    double progress;
    size_t size;
    uint8_t bytes[];
} queued_message;

/* A zeroed queue is empty. */
typedef struct message_queue {
    ARRAY(queued_message *) heap;
    uint64_t pushed;
    size_t bytes; /* the memory that the messages use */
} message_queue;

/* Takes ownership of a message from malloc. Returns false, and does not, when out of memory. */
bool message_queue_push(message_queue *queue, queued_message *message);
/* Returns the first message if it was logged at or before `until`, or NULL. The caller frees it. */
queued_message *message_queue_pop(message_queue *queue, ftree_time until);
void message_queue_clear(message_queue *queue);

#endif
