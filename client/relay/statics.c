#include "client/relay/statics.h"

#include "client/relay/report.h"

#include <math.h>
#include <string.h>

/* In metres and radians. A smaller difference comes from rounding, and is not reported. */
static const double ROUNDING = 1e-5;

static void report_change(relay *self, const relay_write *write, const char *old_parent,
                          ftree_pose old) {
    double distance = ftree_vec3_distance(old.translation, write->pose.translation);
    ftree_quat rotation = write->pose.rotation;
    ftree_quat_normalize(rotation, &rotation);
    ftree_quat_normalize(old.rotation, &old.rotation);
    double angle = ftree_quat_angle_between(old.rotation, rotation);
    bool same_parent = strcmp(old_parent, write->parent->text) == 0;
    if ((same_parent && distance <= ROUNDING && angle <= ROUNDING) ||
        !relay_should_report(self, write->name, PROBLEM_STATIC_CHANGED))
        return;
    static const char advice[] = "a static frame has no history, so lookups of earlier times now "
                                 "use the new transform too. Send a transform that changes on /tf";
    if (same_parent)
        relay_notice(self, "the static frame \"%s\" changed by %.3g m and %.3g rad; %s",
                     write->name->text, distance, angle, advice);
    else
        relay_notice(self, "the static frame \"%s\" changed its parent from \"%s\" to \"%s\"; %s",
                     write->name->text, old_parent, write->parent->text, advice);
}

void relay_compare_static(relay *self, relay_name *name, const ftree_frame *existing) {
    if (name->unsent && !existing->locked && !relay_is_dry_run(self) &&
        existing->kind == FTREE_STATIC && existing->transform.form != FTREE_FORM_MATRIX)
        report_change(self, &name->definition, existing->parent, existing->transform.pose);
}

static bool is_same(const relay_write *a, const relay_write *b) {
    ftree_vec3 s = a->pose.translation, t = b->pose.translation;
    ftree_quat p = a->pose.rotation, q = b->pose.rotation;
    return a->parent == b->parent && s.x == t.x && s.y == t.y && s.z == t.z && p.x == q.x &&
           p.y == q.y && p.z == q.z && p.w == q.w;
}

/* Sources repeat all their static frames, and each `set` waits for the disk, so only changes are
 * sent. */
void relay_queue_static(relay *self, const relay_write *write) {
    relay_name *name = write->name;
    if (name->is_static && is_same(&name->definition, write))
        return;
    /* Before a recording's first sample there is no past that a change could rewrite. */
    bool has_past = self->options.live || self->last_accepted;
    if (name->is_static && has_past)
        report_change(self, write, name->definition.parent->text, name->definition.pose);
    else
        self->statics_are_new = true;
    name->definition = *write;
    name->is_static = name->unsent = self->statics_unsent = true;
}
