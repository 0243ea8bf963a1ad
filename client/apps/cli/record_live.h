/* Records samples as they reach the daemon, by asking for the new ones ten times a second. Log
 * times are on this machine's clock, because the frames' stamps may be on several. */
#ifndef CLIENT_APPS_CLI_RECORD_LIVE_H
#define CLIENT_APPS_CLI_RECORD_LIVE_H

#include "client/apps/cli/recorder.h"

/* Call recorder_list first. It runs for `duration` seconds, or until recorder_must_stop, and
 * outlives a restart of the daemon. Returns the exit code. */
int record_live(recorder *self, double duration);

#endif
