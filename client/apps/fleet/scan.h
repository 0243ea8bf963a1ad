/* Reads the daemon's frames through a mirror. */
#ifndef CLIENT_APPS_FLEET_SCAN_H
#define CLIENT_APPS_FLEET_SCAN_H

#include "client/apps/fleet/export/exporter.h"
#include "client/apps/fleet/import/importer.h"

#include <frametree/mirror.h>

/* Shows the exporter every local moving frame. It allocates nothing. `*shape` gets a hash that
 * changes with any definition, and when an imported frame gains or loses its samples. */
ftree_status scan_samples(ftree_mirror *mirror, exporter *out, uint64_t *shape, ftree_error *error);

/* Replaces `local` by the daemon's frames, sorted by name, with every write that it has answered.
 * `*shape` is as above. */
ftree_status scan_frames(ftree_mirror *mirror, const importer *in, frame_list *local,
                         uint64_t *shape, ftree_error *error);

#endif
