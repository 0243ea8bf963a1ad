#include "client/relay/relay.h"

#include "client/relay/clock.h"
#include "client/relay/history.h"
#include "client/relay/names.h"
#include "client/relay/report.h"
#include "client/relay/resync.h"
#include "client/relay/send.h"
#include "client/relay/statics.h"
#include "core/base/name.h"
#include "core/base/tolerance.h"

#include <stdio.h>
#include <stdlib.h>

relay *relay_create(ftree_client *client, const relay_options *options) {
    relay *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->client = client;
    self->options = *options;
    self->options.prefix = name_trim(options->prefix);
    self->options.joint_prefix =
        name_trim(options->joint_prefix ? options->joint_prefix : options->prefix);
    self->history = 10; /* the daemon's default, until a survey succeeds */
    self->samples_max = UINT64_MAX;
    return self;
}

void relay_destroy(relay *self) {
    if (!self)
        return;
    if (self->in_flight.count > 0)
        ftree_client_end_pipeline(self->client, NULL);
    relay_free_names(&self->frames);
    relay_free_names(&self->joints);
    free(self);
}

static void resend_if_lost(relay *self, relay_name *name) {
    if (name->is_static && (name->unsent || name->kind == FTREE_ROOT))
        name->unsent = self->statics_unsent = true;
}

ftree_status relay_survey(relay *self, ftree_error *error) {
    relay_await_samples(self);
    self->failure.status = FTREE_OK;
    ftree_info info;
    if (ftree_client_info(self->client, &info, &self->failure) == FTREE_OK) {
        self->history = info.history;
        self->samples_max = info.limits.samples;
        relay_list_frames(self);
    }
    if (!relay_is_ok(self))
        *error = self->failure;
    else
        relay_walk(&self->frames, resend_if_lost, self);
    return self->failure.status;
}

static const char *fault_in_names(const tf_transform *transform, const relay_write *write) {
    if (transform->fault)
        return transform->fault;
    if (name_trim(transform->frame)[0] == '\0')
        return "the frame's name is empty";
    if (name_trim(transform->parent)[0] == '\0')
        return "its parent's name is empty";
    return write->name == write->parent ? "it is its own parent" : NULL;
}

/* Checks for the common faults here, because each one that the daemon finds costs round trips. */
static bool is_valid(relay *self, const tf_transform *transform, const relay_write *write) {
    const char *fault = fault_in_names(transform, write);
    if (fault) {
        relay_skip(self, write, PROBLEM_NAME, fault);
        return false;
    }
    ftree_vec3 t = write->pose.translation;
    ftree_quat q = write->pose.rotation;
    double length = sqrt(q.x * q.x + q.y * q.y + q.z * q.z + q.w * q.w);
    bool has_finite_translation = isfinite(t.x) && isfinite(t.y) && isfinite(t.z);
    if (!has_finite_translation || !isfinite(length)) {
        relay_skip(self, write, PROBLEM_NOT_FINITE,
                   has_finite_translation ? "its rotation is not finite (NaN or infinity)"
                                          : "its translation is not finite (NaN or infinity)");
        return false;
    }
    if (!quaternion_length_is_acceptable(length)) {
        char cause[80];
        snprintf(cause, sizeof cause, "its rotation is a quaternion of length %.4g, not 1", length);
        relay_skip(self, write, PROBLEM_ROTATION, cause);
        return false;
    }
    return true;
}

/* Robots in different namespaces often use the same frame names, and must not share a history. The
 * first namespace that sends a frame owns it. */
static bool claim_for_namespace(relay *self, const relay_write *write, const char *space) {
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
    if (relay_should_report(self, name, PROBLEM_NAMESPACE))
        relay_notice(self,
                     "\"%s\" comes from the namespaces /%s and /%s; kept the first. Play each by "
                     "itself with --namespace and --prefix",
                     name->text, name->space, space);
    return false;
}

void relay_transform(relay *self, const tf_transform *transform) {
    if (relay_is_dry_run(self) && !transform->is_static)
        return;
    const char *prefix = self->options.prefix;
    relay_write write = {
        .name = relay_intern(self, &self->frames, prefix, name_trim(transform->frame)),
        .parent = relay_intern(self, &self->frames, prefix, name_trim(transform->parent)),
        .stamp = transform->stamp,
        .pose = transform->parent_from_frame,
        .scale = transform->scale ? *transform->scale : (ftree_vec3){1, 1, 1}};
    self->totals.taken++;
    if (!write.name || !write.parent || !claim_for_namespace(self, &write, transform->space) ||
        !is_valid(self, transform, &write))
        return;
    if (transform->is_static)
        relay_queue_static(self, &write);
    else if (!relay_skip_if_wrong_kind(self, &write, false))
        relay_admit(self, &write);
}

void relay_position(relay *self, const char *joint, double position, ftree_time stamp) {
    if (relay_is_dry_run(self))
        return;
    relay_write write = {
        .name = relay_intern(self, &self->joints, self->options.joint_prefix, name_trim(joint)),
        .stamp = stamp,
        .position = position};
    self->totals.taken++;
    if (!write.name || !relay_is_ok(self))
        return;
    /* The robot may have been loaded since the last survey. */
    if (!write.name->frame && !write.name->reported) {
        relay_await_samples(self);
        relay_list_frames(self);
    }
    if (!write.name->frame)
        relay_skip(self, &write, PROBLEM_KIND,
                   "the daemon has no such joint; load the robot's URDF with `frametree load`");
    else if (!isfinite(position))
        relay_skip(self, &write, PROBLEM_NOT_FINITE, "its position is not finite");
    else
        relay_admit(self, &write);
}

void relay_boundary(relay *self) {
    if (self->samples.count >= RELAY_BATCH / 2 || self->positions.count >= RELAY_BATCH / 2)
        relay_send(self);
}

static ftree_status drain(relay *self, ftree_error *error) {
    relay_send(self);
    relay_await_samples(self);
    if (!relay_is_ok(self))
        *error = self->failure;
    return self->failure.status;
}

ftree_status relay_flush(relay *self, ftree_error *error) {
    relay_resolve_held(self, false);
    return drain(self, error);
}

ftree_status relay_finish(relay *self, ftree_error *error) {
    relay_resolve_held(self, true);
    return drain(self, error);
}

static void rewind_name(relay *self, relay_name *name) {
    if (name->samples > 0)
        relay_forget_history(self, name);
}

ftree_status relay_rewind(relay *self, ftree_error *error) {
    relay_walk(&self->frames, rewind_name, self);
    relay_walk(&self->joints, rewind_name, self);
    return drain(self, error);
}

bool relay_defers_wait(relay *self, ftree_time previous, ftree_time logged) {
    const relay_name *name = self->last_accepted;
    bool confirms_gap = self->is_deferring && logged > self->deferred;
    /* This applies only where the log times follow the stamps, as they do in a table. */
    self->is_deferring = name && !confirms_gap &&
                         fabs(tf_elapsed(previous, name->newest)) <= RELAY_LATE &&
                         relay_is_far_ahead(self, name, logged);
    self->deferred = logged;
    return self->is_deferring;
}

bool relay_has_heard(const relay *self, const char *frame) {
    const relay_name *name = relay_find(&self->frames, frame);
    return name && name->space;
}

bool relay_has_joints(const relay *self) {
    return self->joints.all.count > 0;
}

relay_totals relay_get_totals(const relay *self) {
    return self->totals;
}

bool relay_has_failed(const relay *self) {
    return !relay_is_ok(self);
}
