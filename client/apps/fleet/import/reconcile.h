/* Makes the daemon's copy of an owner's frames agree with the owner's definitions. */
#ifndef CLIENT_APPS_FLEET_IMPORT_RECONCILE_H
#define CLIENT_APPS_FLEET_IMPORT_RECONCILE_H

#include "client/apps/fleet/import/writer.h"

typedef struct reconcile_target {
    ftree_client *client;
    sample_writer *writer;
    const frame_list *local; /* the daemon's frames, sorted by name */
    uint64_t revision; /* from before they were read, so a later local write is never undone */
} reconcile_target;

/* Only imported frames and bare roots are changed, so mounts and other local frames stay. It also
 * writes the samples that the daemon lacks. */
ftree_status reconcile(owner *source, const reconcile_target *target, ftree_error *error);

#endif
