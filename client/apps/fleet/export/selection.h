/* Chooses the frames that go out. */
#ifndef CLIENT_APPS_FLEET_EXPORT_SELECTION_H
#define CLIENT_APPS_FLEET_EXPORT_SELECTION_H

#include "client/apps/fleet/base/frame_list.h"
#include "client/apps/fleet/base/settings.h"

/* Fills an empty list from the daemon's frames, and indexes it. Foreign frames are left out, and a
 * frame that hangs under one goes out as a root. Each `hash` stays that of the daemon's frame. */
void selection_make(const frame_list *local, const fleet_settings *settings, frame_list *chosen);

#endif
