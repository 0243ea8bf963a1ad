#include "client/relay/send.h"

#include "client/relay/names.h"
#include "client/relay/report.h"
#include "client/relay/resync.h"

#include <string.h>

/* Makes one call of the client. */
typedef ftree_status send_fn(relay *self, const relay_write *writes, size_t count,
                             ftree_error *error);

static ftree_transform sample_transform(const relay_write *write) {
    ftree_vec3 s = write->scale;
    if (s.x == 1 && s.y == 1 && s.z == 1)
        return ftree_rigid(write->pose);
    return ftree_scaled((ftree_trs){
        .translation = write->pose.translation, .rotation = write->pose.rotation, .scale = s});
}

static ftree_status send_samples(relay *self, const relay_write *writes, size_t count,
                                 ftree_error *error) {
    for (size_t i = 0; i < count; i++)
        self->request.samples[i] = (ftree_sample){.frame = writes[i].name->text,
                                                  .parent = writes[i].parent->text,
                                                  .transform = sample_transform(&writes[i]),
                                                  .has_stamp = true,
                                                  .stamp = writes[i].stamp};
    return ftree_client_publish(self->client, self->request.samples, count, NULL, error);
}

/* All the writes must have the same stamp. */
static ftree_status send_positions(relay *self, const relay_write *writes, size_t count,
                                   ftree_error *error) {
    for (size_t i = 0; i < count; i++)
        self->request.positions[i] = (ftree_position){writes[i].name->text, writes[i].position};
    ftree_write_options options = {.has_stamp = true, .stamp = writes[0].stamp};
    return ftree_client_set_joints(self->client, self->request.positions, count, &options, error);
}

static ftree_status send_statics(relay *self, const relay_write *writes, size_t count,
                                 ftree_error *error) {
    for (size_t i = 0; i < count; i++)
        self->request.frames[i] = (ftree_frame){.name = writes[i].name->text,
                                                .parent = writes[i].parent->text,
                                                .kind = FTREE_STATIC,
                                                .transform = ftree_rigid(writes[i].pose)};
    ftree_set_options options = {.edit = self->options.edit};
    ftree_status status =
        ftree_client_set(self->client, self->request.frames, count, &options, error);
    for (size_t i = 0; status == FTREE_OK && i < count; i++) {
        writes[i].name->unsent = self->reported_storage = false;
        writes[i].name->kind = FTREE_STATIC;
    }
    return status;
}

/* Removes the samples whose frames cannot take them, and returns how many are left. */
static size_t drop_wrong_kinds(relay *self, relay_write *writes, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!relay_skip_if_wrong_kind(self, &writes[i], false))
            writes[kept++] = writes[i];
    return kept;
}

static void skip_refused(relay *self, send_fn *send, const relay_write *write,
                         const ftree_error *refusal) {
    if (send == send_samples && refusal->status == FTREE_CONFLICT) {
        relay_list_frames(self); /* to learn its kind, and send no more of it */
        if (relay_skip_if_wrong_kind(self, write, false))
            return;
    }
    if (send == send_statics)
        write->name->is_static = write->name->unsent = false;
    relay_skip(self, write, PROBLEM_REFUSED + refusal->status, refusal->message);
}

static void send_batch(relay *self, send_fn *send, relay_write *writes, size_t count);

static void recover(relay *self, send_fn *send, relay_write *writes, size_t count,
                    const ftree_error *error) {
    if (error->status == FTREE_STORAGE && self->options.live) {
        /* Samples can go on without the disk. The next survey queues these frames again. */
        if (!self->reported_storage)
            relay_notice(self, "static frames wait for the daemon's disk: %s", error->message);
        self->reported_storage = true;
    } else if (!ftree_is_refusal(error->status) || error->status == FTREE_DENIED ||
               error->status == FTREE_STORAGE) {
        relay_fail(self, error);
    } else if (count == 1) {
        skip_refused(self, send, writes, error);
    } else {
        send_batch(self, send, writes, count / 2);
        send_batch(self, send, writes + count / 2, count - count / 2);
    }
}

static void send_batch(relay *self, send_fn *send, relay_write *writes, size_t count) {
    if (send == send_samples)
        count = drop_wrong_kinds(self, writes, count);
    ftree_error error;
    if (count > 0 && relay_is_ok(self) && send(self, writes, count, &error) != FTREE_OK)
        recover(self, send, writes, count, &error);
}

/* ---- Static frames ---- */

/* Moves the frames that are not static in the daemon yet to the front, and counts them. */
static size_t put_new_first(relay_batch *batch) {
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        relay_write write = batch->writes[i];
        if (write.name->kind == FTREE_STATIC)
            continue;
        batch->writes[i] = batch->writes[count];
        batch->writes[count++] = write;
    }
    return count;
}

/* Existing static frames get a revision of their own. It can then be undone even after samples have
 * hung frames on the new ones. If the new ones are refused alone, all go together. */
static void flush_statics(relay *self) {
    relay_batch *batch = &self->statics;
    size_t sent = put_new_first(batch);
    ftree_error error;
    if (sent == 0 || sent == batch->count || !relay_is_ok(self)) {
        sent = 0;
    } else if (send_statics(self, batch->writes, sent, &error) != FTREE_OK) {
        if (!ftree_is_refusal(error.status))
            relay_fail(self, &error);
        sent = 0;
    }
    send_batch(self, send_statics, batch->writes + sent, batch->count - sent);
    self->statics.count = 0;
}

static void note_if_new(relay *self, relay_name *name) {
    self->statics_are_new = self->statics_are_new || (name->unsent && name->kind != FTREE_STATIC);
}

static void gather_static(relay *self, relay_name *name) {
    if (!name->unsent)
        return;
    if (relay_skip_if_wrong_kind(self, &name->definition, true)) {
        name->unsent = false;
        return;
    }
    self->statics.writes[self->statics.count++] = name->definition;
    if (self->statics.count == RELAY_BATCH)
        flush_statics(self);
}

static void send_unsent_statics(relay *self) {
    /* `set` would silently redefine a joint, so ask for the frames' kinds first. */
    relay_walk(&self->frames, note_if_new, self);
    if (self->statics_are_new)
        relay_list_frames(self);
    relay_walk(&self->frames, gather_static, self);
    flush_statics(self);
    self->statics_unsent = self->statics_are_new = false;
}

/* ---- Samples and positions ---- */

static void flush_positions(relay *self) {
    relay_batch *batch = &self->positions;
    for (size_t start = 0, end = 0; start < batch->count; start = end) {
        while (end < batch->count && batch->writes[end].stamp == batch->writes[start].stamp)
            end++;
        send_batch(self, send_positions, batch->writes + start, end - start);
    }
    batch->count = 0;
}

/* Only one batch is in flight at a time. If a second were written while the first is refused, the
 * first's good samples could become too old. */
static void start_samples(relay *self) {
    size_t count = drop_wrong_kinds(self, self->samples.writes, self->samples.count);
    self->samples.count = 0;
    if (count == 0 || !relay_is_ok(self))
        return;
    memcpy(self->in_flight.writes, self->samples.writes, count * sizeof(relay_write));
    self->in_flight.count = count;
    ftree_client_begin_pipeline(self->client);
    ftree_error error;
    if (send_samples(self, self->in_flight.writes, count, &self->in_flight_answer) ==
            FTREE_PENDING &&
        ftree_client_step(self->client, 0, &error) != FTREE_OK && error.status != FTREE_PENDING)
        relay_fail(self, &error);
}

void relay_await_samples(relay *self) {
    size_t count = self->in_flight.count;
    if (count == 0)
        return;
    self->in_flight.count = 0;
    ftree_client_end_pipeline(self->client, NULL);
    if (self->in_flight_answer.status != FTREE_OK)
        recover(self, send_samples, self->in_flight.writes, count, &self->in_flight_answer);
}

void relay_send(relay *self) {
    relay_await_samples(self);
    if (self->statics_unsent && relay_is_ok(self))
        send_unsent_statics(self);
    flush_positions(self);
    start_samples(self);
}

void relay_queue(relay *self, const relay_write *write) {
    relay_batch *batch = write->parent ? &self->samples : &self->positions;
    batch->writes[batch->count++] = *write;
    if (batch->count == RELAY_BATCH)
        relay_send(self);
}
