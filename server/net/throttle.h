/* Slows the guessing of tokens. The connection waits in a queue, so nobody else is held up.
 *
 * The answer to a wrong token comes late. That alone would not slow a guesser who opens many
 * connections, so another machine that has sent too many wrong tokens also waits before its next
 * token is looked at. */
#ifndef SERVER_NET_THROTTLE_H
#define SERVER_NET_THROTTLE_H

#include "server/net/session.h"

/* Returns true if the client's machine may try a token now. */
bool throttle_admits(const session *client);
void throttle_count_wrong_token(session *client);
/* Sets the client's input aside for a moment. Its present message is then handled again. */
void throttle_delay(session *client);

#endif
