/* Sends a recording to the daemon at the recording's pace, and shows the progress. */
#ifndef CLIENT_APPS_CLI_PLAYBACK_H
#define CLIENT_APPS_CLI_PLAYBACK_H

#include "client/formats/recordings/recording.h"

#include <frametree/client.h>

typedef struct playback_options {
    double rate; /* a multiple of real time; 0 means as fast as possible */
    bool loop;
    bool json; /* also print the closing counts as JSON */
    const char *prefix;
    ftree_edit_options edit; /* for the static frames */
} playback_options;

/* Reports any failure, and returns the exit code. */
int playback_run(recording *source, ftree_client *client, const playback_options *options);

#endif
