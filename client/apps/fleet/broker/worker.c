#include "client/apps/fleet/broker/worker.h"

#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/broker/streams.h"

#include <string.h>

/* Seconds. */
static const double IDLE_PAUSE = 0.05;
static const double CONNECT_PAUSE = 0.25;
static const double CHECK_PAUSE = 0.25;
static const double STREAM_CHECK_PERIOD = 2;
static const double RESEND_PAUSE_PER_PART = 1;
static const double REPORT_AFTER = 1; /* A shorter failure is part of a normal start. */

void worker_note_sent(worker *self, sent_definitions sent) {
    pthread_mutex_lock(&self->lock);
    self->sent = sent;
    pthread_mutex_unlock(&self->lock);
}

static sent_definitions last_sent(worker *self) {
    pthread_mutex_lock(&self->lock);
    sent_definitions sent = self->sent;
    pthread_mutex_unlock(&self->lock);
    return sent;
}

void worker_fetch(void *context, const char *owner) {
    worker *self = context;
    owner_name name;
    bool is_wanted =
        owner_name_parse(owner, '\0', &name) && strcmp(owner, self->conn->settings->name) != 0;
    pthread_mutex_lock(&self->lock);
    for (size_t i = 0; i < self->to_fetch.count && is_wanted; i++)
        is_wanted = strcmp(self->to_fetch.items[i].text, owner) != 0;
    require_memory(!is_wanted || array_push(&self->to_fetch, name));
    pthread_mutex_unlock(&self->lock);
}

static bool fetch_next(worker *self) {
    owner_name name;
    pthread_mutex_lock(&self->lock);
    bool has_work = self->to_fetch.count > 0;
    if (has_work) {
        name = self->to_fetch.items[0];
        memmove(self->to_fetch.items, self->to_fetch.items + 1,
                --self->to_fetch.count * sizeof name);
    }
    pthread_mutex_unlock(&self->lock);
    if (has_work)
        stream_fetch(self->conn, name.text);
    return has_work;
}

/* Definitions go out as ordinary messages, which the stream keeps without an answer. So they are
 * read back, and sent again if they are not there. */
static natsStatus check_own_stream(worker *self) {
    natsStatus status = NATS_OK;
    if (!self->has_stream || steady_now() >= self->next_stream_check) {
        bool is_empty;
        status = stream_ensure(self->conn, &is_empty);
        if (is_empty)
            self->stored.parts = 0;
        self->has_stream = status == NATS_OK;
        self->next_stream_check = steady_now() + STREAM_CHECK_PERIOD;
    }
    sent_definitions sent = last_sent(self);
    if (status != NATS_OK || sent.parts == 0 ||
        (sent.digest == self->stored.digest && sent.parts == self->stored.parts))
        return status;
    status = stream_check(self->conn, sent.parts - 1, sent.digest);
    if (status == NATS_OK)
        self->stored = sent;
    else if (status == NATS_NOT_FOUND && last_sent(self).digest == sent.digest)
        self->wants_resend = true;
    return status == NATS_NOT_FOUND ? NATS_OK : status;
}

/* While JetStream fails, as during an election, new followers cannot fetch the definitions. They
 * are then repeated as live messages. */
static void repeat_definitions(worker *self) {
    if (steady_now() < self->next_repeat)
        return;
    self->wants_resend = true;
    self->next_repeat = steady_now() + RESEND_PAUSE_PER_PART * (double)last_sent(self).parts;
}

static void check(worker *self) {
    natsStatus status = check_own_stream(self);
    if (status != NATS_OK)
        repeat_definitions(self);
    if (status == NATS_OK) {
        self->failing_since = steady_now();
        self->problem = 0;
    } else if (steady_now() - self->failing_since > REPORT_AFTER && self->conn->is_up) {
        fleet_log_once(&self->problem,
                       "JetStream is not storing this owner's frames, so followers will get them "
                       "only while it is running: %s",
                       nats_failure_text(status));
    }
    if (self->conn->settings->follows_all && !self->has_listed)
        self->has_listed = streams_list(self->conn, worker_fetch, self) == NATS_OK;
    self->next_check = steady_now() + CHECK_PAUSE;
}

/* Returns false if there was nothing to do. */
static bool work(worker *self) {
    unsigned count = self->conn->count;
    if (count != self->connection_count) {
        self->connection_count = count;
        self->has_listed = self->has_stream = false;
        self->stored.parts = 0;
        self->next_check = self->failing_since = steady_now();
    }
    if (steady_now() >= self->next_check)
        check(self);
    return fetch_next(self);
}

static void *run(void *context) {
    worker *self = context;
    while (!self->is_stopping) {
        if (connection_is_closed(self->conn) && !connection_open(self->conn))
            pause_for(CONNECT_PAUSE);
        else if (!self->conn->is_up || !work(self))
            pause_for(IDLE_PAUSE);
    }
    nats_ReleaseThreadMemory();
    return NULL;
}

void worker_start(worker *self, connection *conn) {
    *self = (worker){.conn = conn, .lock = PTHREAD_MUTEX_INITIALIZER};
    require_memory(pthread_create(&self->thread, NULL, run, self) == 0);
}

void worker_stop(worker *self) {
    self->is_stopping = true;
    pthread_join(self->thread, NULL);
    free(self->to_fetch.items);
}
