/* Reads with a `timeout`. */
#ifndef SERVER_WAITS_H
#define SERVER_WAITS_H

#include "server/methods.h"

ftree_status call_read_or_wait(rpc_call *call);

/* For a client whose input has ended. TCP does not tell one that has half closed from one that has
 * gone, so its waits get a little longer, and not the hour that they may have asked for. */
void waits_cut_short(connection *link);

#endif
