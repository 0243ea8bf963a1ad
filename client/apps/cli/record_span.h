/* Records a span of what the daemon holds, in memory or on disk. Log times are the stamps. */
#ifndef CLIENT_APPS_CLI_RECORD_SPAN_H
#define CLIENT_APPS_CLI_RECORD_SPAN_H

#include "client/apps/cli/recorder.h"

/* Call recorder_list first. `bounds` has one end or both. Returns the exit code. */
int record_span(recorder *self, ftree_samples_options bounds);

#endif
