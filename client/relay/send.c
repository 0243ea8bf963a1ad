/* Sends batches, and halves a refused one until the entries at fault stand alone. */
#include "client/relay/state.h"

#include <string.h>

/* Makes one call of the client. */
typedef ftree_status send_fn(relay *self, const relay_write *writes, size_t count,
                             ftree_error *error);

static ftree_status send_samples(relay *self, const relay_write *writes, size_t count,
                                 ftree_error *error) {
    for (size_t i = 0; i < count; i++)
        self->request.samples[i] = (ftree_sample){.frame = writes[i].name->text,
                                                  .parent = writes[i].parent->text,
                                                  .transform = ftree_rigid(writes[i].pose),
                                                  .has_stamp = true,
                                                  .stamp = writes[i].stamp};
    return ftree_client_publish(self->client, self->request.samples, count, NULL, error);
}

/* They share a stamp. */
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
    ftree_status status = ftree_client_set(self->client, self->request.frames, count, NULL, error);
    for (size_t i = 0; status == FTREE_OK && i < count; i++) {
        writes[i].name->unsent = self->told_storage = false;
        writes[i].name->kind = FTREE_STATIC;
    }
    return status;
}

void relay_fail(relay *self, const ftree_error *error) {
    if (!relay_has_failed(self))
        self->failure = *error;
}

/* Static wins, whichever came first: a stray publisher never overwrites a calibration. */
static void tell_of_both(relay *self, relay_name *name) {
    if (relay_is_news(self, name, TROUBLE_KIND))
        relay_notice(self, "\"%s\" is sent as both static and moving; it stays static", name->text);
}

bool relay_is_misfit(relay *self, const relay_write *write, bool is_static) {
    relay_name *name = write->name;
    if (name->kind == FTREE_JOINT) {
        if (relay_is_news(self, name, TROUBLE_KIND))
            relay_notice(self,
                         "\"%s\" is a joint in the daemon, which only positions move; "
                         "skipping its transforms",
                         name->text);
    } else if (is_static) {
        if (name->samples > 0)
            tell_of_both(self, name);
        return false;
    } else if (name->is_static) {
        tell_of_both(self, name);
    } else if (name->kind == FTREE_STATIC) {
        if (relay_is_news(self, name, TROUBLE_KIND))
            relay_notice(self,
                         "\"%s\" is static in the daemon but is sent as moving; skipping its "
                         "samples. To let it move, `frametree remove` it",
                         name->text);
    } else {
        return false;
    }
    self->totals.skipped++;
    return true;
}

/* Returns how many samples are left, at the front. */
static size_t drop_misfits(relay *self, relay_write *writes, size_t count) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (!relay_is_misfit(self, &writes[i], false))
            writes[kept++] = writes[i];
    return kept;
}

static void blame(relay *self, send_fn *send, const relay_write *write,
                  const ftree_error *refusal) {
    if (send == send_samples && refusal->status == FTREE_CONFLICT) {
        relay_list_frames(self); /* to learn its kind, and send no more of it */
        if (relay_is_misfit(self, write, false))
            return;
    }
    if (send == send_statics)
        write->name->is_static = write->name->unsent = false;
    relay_skip(self, write, TROUBLE_REFUSED + refusal->status, refusal->message);
}

static void land(relay *self, send_fn *send, relay_write *writes, size_t count);

static void recover(relay *self, send_fn *send, relay_write *writes, size_t count,
                    const ftree_error *error) {
    if (error->status == FTREE_STORAGE && self->options.live) {
        /* Samples need no disk, and the next survey has these sent again. */
        if (!self->told_storage)
            relay_notice(self, "static frames wait for the daemon's disk: %s", error->message);
        self->told_storage = true;
    } else if (!ftree_is_refusal(error->status) || error->status == FTREE_DENIED ||
               error->status == FTREE_STORAGE) {
        relay_fail(self, error);
    } else if (count == 1) {
        blame(self, send, writes, error);
    } else {
        land(self, send, writes, count / 2);
        land(self, send, writes + count / 2, count - count / 2);
    }
}

static void land(relay *self, send_fn *send, relay_write *writes, size_t count) {
    if (send == send_samples)
        count = drop_misfits(self, writes, count);
    ftree_error error;
    if (count > 0 && !relay_has_failed(self) && send(self, writes, count, &error) != FTREE_OK)
        recover(self, send, writes, count, &error);
}

/* ---- Static frames ---- */

static void land_statics(relay *self) {
    land(self, send_statics, self->statics.writes, self->statics.count);
    self->statics.count = 0;
}

static void note_if_new(relay *self, relay_name *name) {
    self->statics_are_new = self->statics_are_new || (name->unsent && name->kind != FTREE_STATIC);
}

static void gather_static(relay *self, relay_name *name) {
    if (!name->unsent)
        return;
    if (relay_is_misfit(self, &name->definition, true)) {
        name->unsent = false;
        return;
    }
    self->statics.writes[self->statics.count++] = name->definition;
    if (self->statics.count == RELAY_BATCH)
        land_statics(self);
}

static void send_unsent_statics(relay *self) {
    /* `set` would redefine a joint without a word, so look first. */
    self->statics_are_new = false;
    relay_walk(self->frames, note_if_new, self);
    if (self->statics_are_new)
        relay_list_frames(self);
    relay_walk(self->frames, gather_static, self);
    land_statics(self);
    self->statics_unsent = false;
}

/* ---- Samples and positions ---- */

static void land_positions(relay *self) {
    relay_batch *batch = &self->positions;
    for (size_t start = 0, end = 0; start < batch->count; start = end) {
        while (end < batch->count && batch->writes[end].stamp == batch->writes[start].stamp)
            end++;
        land(self, send_positions, batch->writes + start, end - start);
    }
    batch->count = 0;
}

/* One batch at most is in flight: were a second to land before a refused first, it could make the
 * first's good samples too old. */
static void launch_samples(relay *self) {
    size_t count = drop_misfits(self, self->samples.writes, self->samples.count);
    self->samples.count = 0;
    if (count == 0 || relay_has_failed(self))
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

void relay_settle(relay *self) {
    size_t count = self->in_flight.count;
    if (count == 0)
        return;
    self->in_flight.count = 0;
    ftree_client_end_pipeline(self->client, NULL);
    if (self->in_flight_answer.status != FTREE_OK)
        recover(self, send_samples, self->in_flight.writes, count, &self->in_flight_answer);
}

void relay_send(relay *self) {
    relay_settle(self);
    if (self->statics_unsent && !relay_has_failed(self))
        send_unsent_statics(self);
    land_positions(self);
    launch_samples(self);
}

void relay_queue(relay *self, const relay_write *write) {
    relay_batch *batch = write->parent ? &self->samples : &self->positions;
    batch->writes[batch->count++] = *write;
    if (batch->count == RELAY_BATCH)
        relay_send(self);
}
