/* A session's socket is not read while its heavy read runs. This still notices when the client has
 * gone, and closes the connection, which stops the read. */
#ifndef SERVER_WORK_HANG_UP_H
#define SERVER_WORK_HANG_UP_H

#include "server/net/session.h"

/* Pauses the session in the queue `working`, and checks it for as long as it is there. */
void hang_up_watch(session *client);
/* Call this before any output of the session is sent. */
void hang_up_on_flush(session *client);

#endif
