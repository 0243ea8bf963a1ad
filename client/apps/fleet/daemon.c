#include "client/apps/fleet/daemon.h"

#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/scan.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Seconds. */
static const double POLL_PERIOD = 0.005;
static const double STATIC_POLL_PERIOD = 0.05; /* while no moving frame is exported */
static const double SCAN_PAUSE = 0.02;
static const double RETRY_PAUSE = 0.5;
static const double REPLY_TIMEOUT = 5;
/* A large tree is read less often, so that reading takes a fifth of the time at most. */
static const double PAUSE_PER_WORK = 4;
/* Definitions that keep changing are sent at no more than this many bytes a second. */
static const double DEFINITION_BYTE_RATE = 1e6;

bool daemon_open(daemon_link *self, const fleet_settings *settings) {
    *self = (daemon_link){
        .settings = settings, .retry_at = INFINITY, .quiet_until = steady_now() + RETRY_PAUSE};
    char name[OWNER_NAME_MAX + 32];
    snprintf(name, sizeof name, "frametree-fleet:%s", settings->name);
    ftree_mirror_options options = {.client = {.address = settings->server,
                                               .name = name,
                                               .timeout = REPLY_TIMEOUT,
                                               .lazy = true,
                                               .tls_ca = settings->tls_ca}};
    ftree_error error;
    if (ftree_client_open(&options.client, &self->client, &error) != FTREE_OK ||
        ftree_mirror_open(&options, &self->mirror, &error) != FTREE_OK) {
        fleet_log("%s", error.message);
        return false;
    }
    importer_init(&self->in, settings, self->client);
    return true;
}

void daemon_close(daemon_link *self) {
    importer_free(&self->in);
    exporter_free(&self->out);
    frame_list_clear(&self->local);
    ftree_mirror_close(self->mirror);
    ftree_client_close(self->client);
}

/* Whatever has failed, the next scan finds what the daemon lacks, and reports a refusal. */
static void note_failure(daemon_link *self, const ftree_error *error) {
    self->retry_at = fmin(self->retry_at, steady_now() + RETRY_PAUSE);
    if (error->status == FTREE_DENIED) {
        fleet_log_once(&self->problem, "%s", error->message);
        self->is_denied = true;
    } else if (!ftree_is_refusal(error->status)) {
        if (steady_now() >= self->quiet_until)
            fleet_log_once(&self->problem, "waiting for the daemon: %s", error->message);
        self->is_online = false;
    }
}

void daemon_import(daemon_link *self, const received_message *messages, size_t count) {
    if (count == 0)
        return;
    ftree_error error;
    ftree_client_begin_pipeline(self->client);
    for (size_t i = 0; i < count; i++)
        if (strcmp(messages[i].owner.text, self->settings->name) != 0)
            importer_receive(&self->in, &messages[i], self->is_online);
    if (ftree_client_end_pipeline(self->client, &error) != FTREE_OK)
        note_failure(self, &error);
}

void daemon_wait(daemon_link *self, double seconds) {
    if (self->out.has_moving_frames && !self->needs_scan && !self->out.has_unsent_samples)
        ftree_mirror_wait(self->mirror, self->updates, seconds);
}

static ftree_status scan(daemon_link *self, ftree_error *error) {
    double began = steady_now();
    self->retry_at = INFINITY;
    ftree_info info;
    if (ftree_client_info(self->client, &info, error) != FTREE_OK ||
        scan_frames(self->mirror, &self->in, &self->local, &self->shape, error) != FTREE_OK)
        return error->status;
    if (!self->is_online)
        fleet_log("connected to the daemon");
    self->is_online = true;
    self->needs_scan = false;
    self->problem = 0;

    uint64_t digest = self->out.digest;
    exporter_define(&self->out, &self->local, self->settings);
    double sent = digest == self->out.digest ? 0 : (double)self->out.snapshot.count;
    double pause = fmax(PAUSE_PER_WORK * (steady_now() - began), sent / DEFINITION_BYTE_RATE);
    self->next_scan = steady_now() + fmin(fmax(pause, SCAN_PAUSE), 2);
    return importer_reconcile(&self->in, &self->local, info.revision, error);
}

static bool is_scan_due(const daemon_link *self) {
    double now = steady_now();
    return now >= self->next_scan &&
           (self->needs_scan || self->in.has_changes || !self->is_online || now >= self->retry_at);
}

void daemon_poll(daemon_link *self) {
    /* An owner's samples wait until its new definitions are written. */
    if (steady_now() < self->next_poll &&
        !(self->is_online && self->in.has_changes && is_scan_due(self)))
        return;
    ftree_error error;
    ftree_mirror_state state = ftree_mirror_get_state(self->mirror, &error);
    bool scans = state.connected && is_scan_due(self);
    if (!state.connected || (scans && scan(self, &error) != FTREE_OK))
        note_failure(self, &error);

    double began = steady_now();
    uint64_t shape;
    if (state.connected && (scans || state.updates != self->updates) &&
        scan_samples(self->mirror, &self->out, &shape, NULL) == FTREE_OK) {
        self->needs_scan |= shape != self->shape;
        self->updates = state.updates;
    }
    double now = steady_now(), period = fmin(POLL_PERIOD, 1 / self->settings->rate);
    if (!self->out.has_moving_frames && !self->needs_scan)
        period = STATIC_POLL_PERIOD;
    self->next_poll = now + fmax(period, PAUSE_PER_WORK * (now - began));
}
