/* The daemon's state in Prometheus's text format. */
#ifndef CLIENT_APPS_CLI_PROMETHEUS_H
#define CLIENT_APPS_CLI_PROMETHEUS_H

#include <frametree/client.h>

#include <stdio.h>

/* Asks the daemon, and writes every metric but frametree_up. At most `max_frames` frames get series
 * of their own. After a failure, the caller must discard what was written. */
ftree_status prometheus_put_daemon(FILE *out, ftree_client *client, size_t max_frames,
                                   ftree_error *error);
void prometheus_put_up(FILE *out, bool up);

#endif
