/* Takes transforms in, and turns away those that the daemon would. */
#include "client/relay/state.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

relay *relay_create(ftree_client *client, const relay_options *options) {
    relay *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->client = client;
    self->options = *options;
    self->options.prefix += strspn(options->prefix, "/");
    self->history = 10; /* the daemon's default, until a survey succeeds */
    self->samples_max = UINT64_MAX;
    return self;
}

void relay_destroy(relay *self) {
    if (!self)
        return;
    if (self->in_flight.count > 0)
        ftree_client_end_pipeline(self->client, NULL);
    relay_free_names(self->frames);
    relay_free_names(self->joints);
    free(self);
}

static const char *unslashed(const char *name) {
    return name + strspn(name, "/");
}

static const char *fault_in_names(const tf_transform *transform, const relay_write *write) {
    if (transform->fault)
        return transform->fault;
    if (unslashed(transform->frame)[0] == '\0')
        return "the frame's name is empty";
    if (unslashed(transform->parent)[0] == '\0')
        return "its parent's name is empty";
    return write->name == write->parent ? "it is its own parent" : NULL;
}

/* The common faults are caught here, since each that the daemon finds costs round trips. */
static bool is_sound(relay *self, const tf_transform *transform, const relay_write *write) {
    const char *fault = fault_in_names(transform, write);
    if (fault) {
        relay_skip(self, write, TROUBLE_NAME, fault);
        return false;
    }
    ftree_vec3 t = write->pose.translation;
    ftree_quat q = write->pose.rotation;
    double length = sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    bool is_placed = isfinite(t.x) && isfinite(t.y) && isfinite(t.z);
    if (!is_placed || !isfinite(length)) {
        relay_skip(self, write, TROUBLE_NOT_FINITE,
                   is_placed ? "its rotation is not finite (NaN or infinity)"
                             : "its translation is not finite (NaN or infinity)");
        return false;
    }
    if (fabs(length - 1) > 0.021) { /* the daemon rules on the edge, at 2% */
        char cause[80];
        snprintf(cause, sizeof cause, "its rotation is a quaternion of length %.4g, not 1", length);
        relay_skip(self, write, TROUBLE_ROTATION, cause);
        return false;
    }
    return true;
}

/* Robots in namespaces of their own often share names, and must not share a history. */
static bool claim(relay *self, const relay_write *write, const char *space) {
    relay_name *name = write->name;
    if (!name->space)
        name->space = strdup(space);
    if (!name->space) {
        relay_out_of_memory(self);
        return false;
    }
    if (strcmp(name->space, space) == 0)
        return true;
    self->totals.skipped++;
    if (relay_is_news(self, name, TROUBLE_NAMESPACE))
        relay_notice(self,
                     "\"%s\" comes from the namespaces /%s and /%s; kept the first. Play each by "
                     "itself with --namespace and --prefix",
                     name->text, name->space, space);
    return false;
}

static bool is_same(const relay_write *a, const relay_write *b) {
    ftree_vec3 s = a->pose.translation, t = b->pose.translation;
    ftree_quat p = a->pose.rotation, q = b->pose.rotation;
    return a->parent == b->parent && s.x == t.x && s.y == t.y && s.z == t.z && p.x == q.x &&
           p.y == q.y && p.z == q.z && p.w == q.w;
}

/* Sources repeat their whole static set, and each `set` waits for the disk: send only changes. */
static void define(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (name->is_static && is_same(&name->definition, write))
        return;
    name->definition = *write;
    name->is_static = name->unsent = self->statics_unsent = true;
}

void relay_transform(relay *self, const tf_transform *transform) {
    const char *prefix = self->options.prefix;
    relay_write write = {
        .name = relay_intern(self, &self->frames, prefix, unslashed(transform->frame)),
        .parent = relay_intern(self, &self->frames, prefix, unslashed(transform->parent)),
        .stamp = transform->stamp,
        .pose = transform->parent_from_frame};
    self->totals.taken++;
    if (!write.name || !write.parent || !claim(self, &write, transform->space) ||
        !is_sound(self, transform, &write))
        return;
    if (transform->is_static)
        define(self, &write);
    else if (!relay_is_misfit(self, &write, false))
        relay_admit(self, &write);
}

void relay_position(relay *self, const char *joint, double position, ftree_time stamp) {
    relay_write write = {
        .name = relay_intern(self, &self->joints, self->options.prefix, unslashed(joint)),
        .stamp = stamp,
        .position = position};
    self->totals.taken++;
    if (!write.name || relay_has_failed(self))
        return;
    /* The robot may have been loaded since the last survey. */
    if (!write.name->frame && !write.name->told) {
        relay_settle(self);
        relay_list_frames(self);
    }
    if (!write.name->frame)
        relay_skip(self, &write, TROUBLE_KIND,
                   "the daemon has no such joint; load the robot's URDF with `frametree load`");
    else if (!isfinite(position))
        relay_skip(self, &write, TROUBLE_NOT_FINITE, "its position is not finite");
    else
        relay_admit(self, &write);
}

void relay_boundary(relay *self) {
    if (self->samples.count >= RELAY_BATCH / 2)
        relay_send(self);
}

static ftree_status drain(relay *self, ftree_error *error) {
    relay_send(self);
    relay_settle(self);
    if (relay_has_failed(self))
        *error = self->failure;
    return self->failure.status;
}

ftree_status relay_flush(relay *self, ftree_error *error) {
    relay_judge_suspects(self, false);
    return drain(self, error);
}

ftree_status relay_finish(relay *self, ftree_error *error) {
    relay_judge_suspects(self, true);
    return drain(self, error);
}

static void rewind_frame(relay *self, relay_name *name) {
    if (name->samples > 0)
        relay_forget_history(self, name);
}

ftree_status relay_rewind(relay *self, ftree_error *error) {
    relay_walk(self->frames, rewind_frame, self);
    return drain(self, error);
}

bool relay_has_failed(const relay *self) {
    return self->failure.status != FTREE_OK;
}

bool relay_has_heard(const relay *self, const char *frame) {
    const relay_name *name = relay_find(&self->frames, frame);
    return name && name->space;
}

relay_totals relay_get_totals(const relay *self) {
    return self->totals;
}
