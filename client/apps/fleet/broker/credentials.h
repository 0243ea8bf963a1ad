/* A NATS credentials file. The library's own reader fails on a file that was saved on Windows. */
#ifndef CLIENT_APPS_FLEET_BROKER_CREDENTIALS_H
#define CLIENT_APPS_FLEET_BROKER_CREDENTIALS_H

#include <nats/nats.h>

/* Makes the connection log in with this file, which is read again at each attempt, so it can be
 * renewed. Returns false, after a message, if it is not a credentials file. */
bool credentials_use(natsOptions *options, const char *path);

#endif
