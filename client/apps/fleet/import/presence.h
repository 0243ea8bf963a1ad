/* What a follower knows of an owner's process: whether it is alive, and how its clocks stand. */
#ifndef CLIENT_APPS_FLEET_IMPORT_PRESENCE_H
#define CLIENT_APPS_FLEET_IMPORT_PRESENCE_H

#include "client/apps/fleet/base/log.h"
#include "client/apps/fleet/wire/message.h"

/* A zeroed one has never heard the owner. */
typedef struct presence {
    uint64_t epoch;  /* of the process that is being followed */
    uint64_t digest; /* of its present definitions, or 0 */
    bool is_live, has_heard_duplicate;
    double heard, last_sent;
    /* The least difference yet seen between a message's arrival and its `sent`. A message with a
     * greater difference was delayed by that much. */
    double transit;
    bool has_reported_offset;
    double reported_offset;
    log_memory problem;
} presence;

/* Takes the header of a live message. Returns false if the message is to be ignored, because
 * another process with this name is being followed. */
bool presence_hear(presence *self, const received_message *message, const message_header *header);
/* Takes a beat that presence_hear has accepted, and reports the owner's clock offset. */
void presence_beat(presence *self, const char *name, const message_header *header,
                   const beat *content);
/* Reports an owner that has fallen silent. */
void presence_check(presence *self, const char *name, double now);

/* Converts a reading of the followed process's steady clock to this machine's. */
static inline double presence_local_time(const presence *self, double reading) {
    return reading + self->transit;
}

#endif
