/* Queues writes and sends them in batches. A refused batch is halved again and again, until each
 * bad entry is alone and all the others have been written. */
#ifndef CLIENT_RELAY_SEND_H
#define CLIENT_RELAY_SEND_H

#include "client/relay/state.h"

/* Queues a sample or a position, and sends everything if that fills its batch. */
void relay_queue(relay *self, const relay_write *write);
/* Sends everything that is queued. The samples stay in flight: their answer is not awaited. */
void relay_send(relay *self);
/* Waits for the samples in flight. After that the client is free for other calls. */
void relay_await_samples(relay *self);

#endif
