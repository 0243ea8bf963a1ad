/* frametree-fleet: the main thread carries frames between the daemon and the broker. */
#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/broker/worker.h"
#include "client/apps/fleet/daemon.h"
#include "client/apps/fleet/export/claim.h"
#include "client/apps/fleet/wire/definitions.h"

#include <math.h>
#include <signal.h>
#include <string.h>

/* Seconds. */
static const double OWNER_CHECK_PERIOD = 0.05;
static const double LONGEST_WAIT = 0.05;
/* Messages gather for this long between imports, so a busy hub makes few, large writes. */
static const double IMPORT_PERIOD = 0.002;

typedef struct fleet {
    fleet_settings settings;
    daemon_link daemon;
    connection conn;
    message_sink sink;
    worker worker;
    claim claim;
    unsigned connection_count;
    double next_import, next_owner_check;
} fleet;

static atomic_bool is_stopped;

static void on_signal(int number) {
    (void)number;
    is_stopped = true;
}

/* A thread can wait for the broker or for the daemon, but not for both. A follower waits for the
 * broker, and polls the daemon. */
static message_batch await_work(fleet *self) {
    if (!self->settings.follows_all && self->settings.followed.count == 0)
        daemon_wait(&self->daemon, LONGEST_WAIT);
    pause_for(fmin(self->next_import, self->daemon.next_poll) - steady_now());
    return inbox_take(&self->conn.inbox, self->daemon.next_poll - steady_now());
}

static void receive(fleet *self) {
    message_batch batch = await_work(self);
    if (batch.count > 0)
        self->next_import = steady_now() + IMPORT_PERIOD;
    for (size_t i = 0; i < batch.count; i++)
        if (strcmp(batch.items[i].owner.text, self->settings.name) == 0)
            claim_receive(&self->claim, &batch.items[i]);
    daemon_import(&self->daemon, batch.items, batch.count);
    batch_free(&batch);
    if (steady_now() >= self->next_owner_check && self->conn.count > 0) {
        importer_check(&self->daemon.in, worker_fetch, &self->worker);
        self->next_owner_check = steady_now() + OWNER_CHECK_PERIOD;
    }
}

static void export_frames(fleet *self) {
    exporter *out = &self->daemon.out;
    if (self->claim.own.state == BEAT_ACTIVE && !self->claim.is_lost &&
        exporter_send(out, self->claim.epoch, self->settings.rate, &self->sink))
        worker_note_sent(&self->worker,
                         (sent_definitions){out->digest, definitions_count_parts(&out->snapshot)});
}

static void transmit(fleet *self) {
    exporter *out = &self->daemon.out;
    unsigned count = self->conn.count;
    bool has_reconnected = count != self->connection_count;
    self->connection_count = count;
    if (has_reconnected)
        claim_renew(&self->claim);
    out->has_unsent_definitions |= atomic_exchange(&self->worker.wants_resend, false) ||
                                   has_reconnected || self->claim.was_disputed;
    self->claim.was_disputed = false;
    export_frames(self);
    claim_step(&self->claim, out->has_unsent_definitions ? 0 : out->digest, &self->sink);
}

/* The last poses go to JetStream, for followers that come later. */
static void leave(fleet *self) {
    exporter *out = &self->daemon.out;
    out->next_live = out->next_poses = 0;
    export_frames(self);
    claim_leave(&self->claim, out->digest, &self->sink);
}

static int run(fleet *self) {
    claim_init(&self->claim, self->settings.name);
    self->sink = connection_sink(&self->conn);
    worker_start(&self->worker, &self->conn);
    while (!is_stopped && !self->claim.is_lost && !self->daemon.is_denied) {
        receive(self);
        daemon_poll(&self->daemon);
        if (self->conn.is_up)
            transmit(self);
    }
    leave(self);
    worker_stop(&self->worker);
    return self->claim.is_lost || self->daemon.is_denied ? EXIT_FAILURE : EXIT_SUCCESS;
}

int main(int count, char **arguments) {
    static fleet self;
    setvbuf(stderr, NULL, _IOLBF, 0);
    struct sigaction stop = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    sigaction(SIGPIPE, &(struct sigaction){.sa_handler = SIG_IGN}, NULL);
    settings_parse(&self.settings, count, arguments);

    bool can_run =
        connection_init(&self.conn, &self.settings) && daemon_open(&self.daemon, &self.settings);
    int code = can_run ? run(&self) : EXIT_USAGE;
    daemon_close(&self.daemon);
    connection_destroy(&self.conn);
    settings_free(&self.settings);
    return code;
}
