/* This owner's claim to its name. It sends the heartbeats, and notices a second owner of the same
 * name.
 *
 * A newcomer first only claims the name. An owner that hears another epoch under its name answers
 * at once and quotes that epoch, which proves that both are alive. Then one of them gives up. */
#ifndef CLIENT_APPS_FLEET_EXPORT_CLAIM_H
#define CLIENT_APPS_FLEET_EXPORT_CLAIM_H

#include "client/apps/fleet/base/log.h"
#include "client/apps/fleet/wire/message.h"

typedef struct claim {
    const char *name;
    uint64_t epoch;
    beat own;
    double next_beat, active_from;
    bool is_lost;      /* Another live owner has the better right to the name. */
    bool was_disputed; /* A duplicate may have replaced what JetStream holds. The caller resets it.
                        */
    log_memory problem;
} claim;

void claim_init(claim *self, const char *name);
/* Call it whenever the connection has come up. */
void claim_renew(claim *self);
/* Takes a message that another process has sent under this name. */
void claim_receive(claim *self, const received_message *message);
/* Sends a beat if one is due. `digest` is that of the definitions, or 0 if there are none yet. */
void claim_step(claim *self, uint64_t digest, const message_sink *sink);
/* Tells followers that they need not wait before they accept a successor. */
void claim_leave(claim *self, uint64_t digest, const message_sink *sink);

#endif
