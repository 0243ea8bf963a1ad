/* The queue that carries messages from the broker's threads to the main thread. */
#ifndef CLIENT_APPS_FLEET_BROKER_INBOX_H
#define CLIENT_APPS_FLEET_BROKER_INBOX_H

#include "client/apps/fleet/wire/message.h"

#include <pthread.h>

typedef ARRAY(received_message) message_batch;

typedef struct inbox {
    pthread_mutex_t lock;
    pthread_cond_t filled;
    message_batch waiting;
    size_t bytes;
} inbox;

#define INBOX_EMPTY ((inbox){.lock = PTHREAD_MUTEX_INITIALIZER, .filled = PTHREAD_COND_INITIALIZER})

/* Copies the message, or drops it if the subject is not ours. If the queue is full, the messages
 * that are waiting are dropped, because owners repeat whatever still matters. */
void inbox_add(inbox *self, const char *subject_text, const void *data, size_t size,
               bool is_stored);
/* Waits up to `seconds` for a message, and takes all that are there. Release them with
 * batch_free. */
message_batch inbox_take(inbox *self, double seconds);
void batch_free(message_batch *batch);

#endif
