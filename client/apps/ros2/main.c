/* frametree-ros2: one thread that waits on DDS and calls the daemon. */
#include "client/apps/ros2/log.h"
#include "client/apps/ros2/outbound.h"
#include "core/base/monotonic.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

/* Seconds. */
static const double SURVEY_PERIOD = 0.5; /* also between tries to reach the daemon */
static const double LONGEST_WAIT = 0.1;  /* a signal does not wake a waitset */
/* The daemon may already hold the domain's own frames, for example from the robot's URDF. The
 * bridge recognises them only after it has received them, so it listens before it publishes. */
static const double LISTEN_FIRST = 2;

typedef struct bridge {
    settings wanted;
    ftree_client *client;
    domain domain;
    inbound in;
    outbound *out; /* NULL without --publish */
    bool online, reported_offline;
    double publish_from, next_survey, next_poses; /* on the monotonic clock */
} bridge;

static volatile sig_atomic_t stopped;

static void on_signal(int number) {
    (void)number;
    stopped = 1;
}

static void on_notice(void *context, const char *text) {
    (void)context;
    bridge_log("%s", text);
}

static bool is_publishing(const bridge *self) {
    return self->out && monotonic_now() >= self->publish_from;
}

/* A large tree is listed less often, so that listing takes a tenth of the time at most. */
static ftree_status survey(bridge *self, ftree_error *error) {
    static_record_save(&self->in.static_record);
    domain_report_mismatches(&self->domain);
    double began = monotonic_now();
    ftree_status status = relay_survey(self->in.relay, error);
    if (status == FTREE_OK && is_publishing(self))
        status = outbound_survey(self->out, error);
    double ended = monotonic_now();
    self->next_survey = ended + fmax(SURVEY_PERIOD, status == FTREE_OK ? 9 * (ended - began) : 0);
    if (status == FTREE_OK && !self->online)
        bridge_log("connected to the daemon");
    self->online = status == FTREE_OK;
    return status;
}

static ftree_status exchange(bridge *self, ftree_error *error) {
    ftree_status status = monotonic_now() >= self->next_survey ? survey(self, error) : FTREE_OK;
    /* Read even without a daemon, so that static frames are kept and old samples do not pile up. */
    inbound_take(&self->in, &self->domain);
    if (status == FTREE_OK)
        status = relay_flush(self->in.relay, error);
    double now = monotonic_now();
    if (self->out && now >= self->next_poses) {
        self->next_poses = fmax(self->next_poses + 1 / self->wanted.rate, now);
        if (status == FTREE_OK && self->online)
            status = outbound_send_poses(self->out, error);
    }
    return status;
}

static void await_work(const bridge *self) {
    double until = self->out ? fmin(self->next_survey, self->next_poses) : self->next_survey;
    double seconds = fmin(fmax(until - monotonic_now(), 0), LONGEST_WAIT);
    dds_waitset_wait(self->domain.arrivals, NULL, 0, (dds_duration_t)(seconds * 1e9));
}

static int run(bridge *self) {
    printf("bridging ROS 2 domain %u\n", self->wanted.domain);
    fflush(stdout);
    self->publish_from = monotonic_now() + LISTEN_FIRST;
    for (; !stopped; await_work(self)) {
        ftree_error error;
        ftree_status status = exchange(self, &error);
        if (status == FTREE_DENIED || status == FTREE_NO_MEMORY) { /* waiting would not help */
            bridge_log("%s", error.message);
            return EXIT_FAILURE;
        }
        if (status != FTREE_OK && !self->reported_offline && !stopped)
            bridge_log("waiting for the daemon: %s", error.message);
        self->online = self->online && status == FTREE_OK;
        self->reported_offline = !self->online;
    }
    return EXIT_SUCCESS;
}

static bool assemble(bridge *self) {
    relay_options options = {.prefix = self->wanted.prefix,
                             .joint_prefix = self->wanted.joint_prefix,
                             .live = true,
                             .notice = on_notice};
    self->in.relay = relay_create(self->client, &options);
    if (self->wanted.publish)
        self->out = outbound_create(self->client, &self->domain, &self->in, &self->wanted);
    if (self->in.relay && (self->out || !self->wanted.publish))
        return domain_join(&self->domain, &self->wanted);
    bridge_log("out of memory");
    return false;
}

int main(int count, char **arguments) {
    setvbuf(stderr, NULL, _IOLBF, 0);
    bridge self = {.wanted = settings_parse(count, arguments)};
    struct sigaction stop = {.sa_handler = on_signal};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    signal(SIGPIPE, SIG_IGN);

    ftree_error error;
    ftree_client_options options = {.address = self.wanted.server,
                                    .name = self.wanted.name,
                                    .lazy = true,
                                    .tls_ca = self.wanted.tls_ca};
    if (ftree_client_open(&options, &self.client, &error) != FTREE_OK) {
        bridge_log("%s", error.message);
        return EXIT_USAGE;
    }
    static_record_open(&self.in.static_record, &self.wanted);
    int code = assemble(&self) ? run(&self) : EXIT_FAILURE;
    domain_leave(&self.domain);
    outbound_destroy(self.out);
    static_record_close(&self.in.static_record);
    relay_destroy(self.in.relay);
    ftree_client_close(self.client);
    return code;
}
