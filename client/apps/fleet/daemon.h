/* The connections to the daemon. Reads go through a mirror, and writes through a client. */
#ifndef CLIENT_APPS_FLEET_DAEMON_H
#define CLIENT_APPS_FLEET_DAEMON_H

#include "client/apps/fleet/export/exporter.h"
#include "client/apps/fleet/import/importer.h"

#include <frametree/mirror.h>

typedef struct daemon_link {
    const fleet_settings *settings;
    ftree_client *client;
    ftree_mirror *mirror;
    exporter out;
    importer in;
    frame_list local; /* the daemon's frames at the last scan */
    uint64_t shape, updates;
    bool is_online, needs_scan;
    bool is_denied; /* The token is wrong or too weak, so waiting would not help. */
    double next_poll, next_scan, retry_at;
    double quiet_until; /* It is not worth a message that the mirror needs a moment to connect. */
    log_memory problem;
} daemon_link;

/* Needs no running daemon. Returns false after a message. Close it in either case. */
bool daemon_open(daemon_link *self, const fleet_settings *settings);
void daemon_close(daemon_link *self);

/* Imports messages from other owners. */
void daemon_import(daemon_link *self, const received_message *messages, size_t count);
/* Sleeps until the daemon has changed, or for at most `seconds`. It returns at once if earlier
 * changes are still to be dealt with. */
void daemon_wait(daemon_link *self, double seconds);
/* Looks for changes in the daemon, if `next_poll` has come or definitions have arrived. */
void daemon_poll(daemon_link *self);

#endif
