/* Holds this owner's definitions and newest samples, and sends them. A zeroed one is empty. */
#ifndef CLIENT_APPS_FLEET_EXPORT_EXPORTER_H
#define CLIENT_APPS_FLEET_EXPORT_EXPORTER_H

#include "client/apps/fleet/base/frame_list.h"
#include "client/apps/fleet/base/log.h"
#include "client/apps/fleet/base/settings.h"
#include "client/apps/fleet/wire/samples.h"

#include <frametree/tree.h>

typedef struct exported_frame {
    sample newest;
    bool is_known;  /* `newest` was read under the present definition. */
    bool is_unsent; /* It has changed since it was last sent. */
} exported_frame;

typedef struct exporter {
    frame_list list;
    exported_frame *states; /* one for each frame of the list */
    byte_buffer snapshot;
    uint64_t digest; /* 0 until the daemon has been read */
    bool has_moving_frames;
    bool has_unsent_definitions, has_unsent_samples;
    double next_live, next_poses;
    sample_list outgoing;
    log_memory problem;
} exporter;

void exporter_free(exporter *self);

/* Takes the daemon's frames after they have changed. */
void exporter_define(exporter *self, const frame_list *local, const fleet_settings *settings);
/* Notes the newest sample of one of the daemon's moving frames, whose frame_hash is `hash`. */
void exporter_observe(exporter *self, const ftree_tree *tree, const ftree_frame_info *info,
                      uint64_t hash);

/* Sends what is due. Returns true if that included the definitions. */
bool exporter_send(exporter *self, uint64_t epoch, double rate, const message_sink *sink);

#endif
