#include "client/apps/cli/set_warnings.h"

#include "client/apps/cli/change.h"
#include "client/apps/cli/pose_options.h"
#include "core/base/name.h"

#include <inttypes.h>
#include <string.h>

/* Each of these returns how many warnings it printed. */

static int warn_if_reset(bool is_reset, const char *part, const ftree_frame *frame) {
    if (is_reset)
        cli_note("warning: this resets the %s of '%s'; frametree update changes only what is given",
                 part, frame->name);
    return is_reset;
}

static int warn_of_transform(const cli_args *args, const ftree_frame *before) {
    if (!cli_has_pose(before) || cli_text_at(args, "matrix", 9))
        return 0;
    cli_parts old = cli_parts_of(&before->transform);
    bool shifted = ftree_vec3_length(old.trs.translation) > 0;
    bool turned = ftree_quat_angle_between(old.trs.rotation, ftree_quat_identity()) > 0;
    bool scaled = ftree_vec3_distance(old.trs.scale, ftree_vec3_make(1, 1, 1)) > 0;
    int count = warn_if_reset(shifted && !cli_has(args, "xyz"), "translation", before);
    if (old.sheared)
        return count + warn_if_reset(true, "matrix", before);
    count += warn_if_reset(turned && !cli_has_rotation(args), "rotation", before);
    return count + warn_if_reset(scaled && !cli_has(args, "scale"), "scale", before);
}

static int warn_of_joint(const cli_args *args, const ftree_frame *before,
                         const ftree_frame *after) {
    const ftree_joint *old = &before->joint, *new = &after->joint;
    if (after->kind != FTREE_JOINT || strcmp(old->name, new->name) != 0) {
        cli_note("warning: this drops the joint '%s' of '%s'; frametree update keeps it", old->name,
                 before->name);
        return 1;
    }
    const struct {
        const char *option, *part;
        bool differs;
    } parts[] = {
        {"type", "joint type", old->type != new->type},
        {"axis", "joint axis", ftree_vec3_distance(old->axis, new->axis) > 0},
        {"lower", "lower limit", old->has_lower},
        {"upper", "upper limit", old->has_upper},
        {"mimic", "mimic rule", old->mimic != NULL},
        {"multiplier", "mimic multiplier", old->mimic && new->mimic && old->multiplier != 1},
        {"offset", "mimic offset", old->mimic && new->mimic && old->offset != 0}};
    int count = 0;
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        count += warn_if_reset(parts[i].differs && !cli_has(args, parts[i].option), parts[i].part,
                               before);
    return count;
}

static int warn_of_frame(const cli_args *args, const ftree_frame *before,
                         const ftree_frame *after) {
    int count = after->kind == FTREE_ROOT ? 0 : warn_of_transform(args, before);
    if (before->kind == FTREE_JOINT)
        return count + warn_of_joint(args, before, after);
    if (before->kind != FTREE_DYNAMIC || after->kind != FTREE_STATIC)
        return count;
    cli_note("warning: this makes the dynamic frame '%s' static, so it takes no more samples",
             before->name);
    return count + 1;
}

static int warn_of_parent(const char *parent, const ftree_error *missing) {
    const char *suggestion = strstr(missing->message, "'; did you mean");
    cli_note("warning: the parent '%s' did not exist, so this starts a new tree%s", parent,
             suggestion ? suggestion + 1 : "");
    return 1;
}

void cli_warn_of_set(const cli_args *args, const ftree_change *change,
                     const ftree_error *missing_parent) {
    int count = 0;
    const char *parent = args->operands[1] ? name_trim(args->operands[1]) : "";
    for (size_t i = 0; i < change->count; i++) {
        const ftree_frame_change *frame = &change->frames[i];
        if (frame->before && frame->after)
            count += warn_of_frame(args, frame->before, frame->after);
        else if (missing_parent && strcmp(frame->name, parent) == 0)
            count += warn_of_parent(parent, missing_parent);
    }
    if (count > 0 && change->revision)
        cli_note("to go back: frametree undo %" PRIu64, change->revision);
}
