#include "client/apps/cli/change.h"

#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"
#include "client/formats/text/time.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* ---- How far a frame moved ---- */

cli_parts cli_parts_of(const ftree_transform *transform) {
    if (transform->form == FTREE_FORM_POSE)
        return (cli_parts){.trs = ftree_trs_from_pose(transform->pose)};
    if (transform->form == FTREE_FORM_TRS)
        return (cli_parts){.trs = transform->trs};
    cli_parts parts = {.trs = ftree_trs_identity()};
    parts.sheared = !ftree_affine_to_trs(transform->matrix, 1e-9, &parts.trs);
    parts.trs.translation = ftree_affine_translation(transform->matrix);
    return parts;
}

bool cli_has_pose(const ftree_frame *frame) {
    return frame && frame->kind != FTREE_ROOT &&
           !(frame->kind == FTREE_DYNAMIC && frame->rest == FTREE_REST_NONE);
}

/* Between two poses in the parent. Both are NaN if there are no two poses, and the angle is NaN if
 * one of them has shear. */
typedef struct movement {
    double distance, angle;
    bool reshaped; /* the scale or the sheared matrix differs */
} movement;

static bool same_linear_part(const ftree_transform *a, const ftree_transform *b) {
    ftree_affine first = ftree_transform_to_affine(a), second = ftree_transform_to_affine(b);
    for (int i = 0; i < 9; i++)
        if (first.m[i / 3][i % 3] != second.m[i / 3][i % 3])
            return false;
    return true;
}

static movement measure(const ftree_frame_change *change) {
    if (!cli_has_pose(change->before) || !cli_has_pose(change->after))
        return (movement){NAN, NAN, false};
    const ftree_transform *before = &change->before->transform, *after = &change->after->transform;
    cli_parts from = cli_parts_of(before), to = cli_parts_of(after);
    double distance = ftree_vec3_distance(from.trs.translation, to.trs.translation);
    if (same_linear_part(before, after))
        return (movement){distance, 0, false};
    if (from.sheared || to.sheared)
        return (movement){distance, NAN, true};
    return (movement){distance, ftree_quat_angle_between(from.trs.rotation, to.trs.rotation),
                      ftree_vec3_distance(from.trs.scale, to.trs.scale) > 0};
}

/* ---- One frame, in words ---- */

static FILE *next_clause(FILE *out) {
    if (ftell(out) > 0)
        fputs(", ", out);
    return out;
}

static const char *kind_in_words(const ftree_frame *frame) {
    return frame->kind == FTREE_JOINT  ? "a joint"
           : frame->kind == FTREE_ROOT ? "a root"
                                       : ftree_kind_name(frame->kind);
}

static bool same_text(const char *a, const char *b) {
    return a && b ? strcmp(a, b) == 0 : a == b;
}

static bool same_joint(const ftree_joint *a, const ftree_joint *b) {
    return same_text(a->name, b->name) && a->type == b->type &&
           ftree_vec3_distance(a->axis, b->axis) == 0 && a->has_lower == b->has_lower &&
           a->has_upper == b->has_upper && (!a->has_lower || a->lower == b->lower) &&
           (!a->has_upper || a->upper == b->upper) && same_text(a->mimic, b->mimic) &&
           (!a->mimic || (a->multiplier == b->multiplier && a->offset == b->offset));
}

/* Rounds to three decimals, unless that would show a small movement as none. */
static void put_amount(FILE *out, double amount, const char *unit) {
    if (amount > 1e-9 && amount < 1e-3)
        fprintf(out, "%.2g %s", amount, unit);
    else
        fprintf(out, "%.15g %s", round(amount * 1e3) / 1e3, unit);
}

static void put_movement(FILE *out, movement moved, bool same_parent) {
    if (moved.distance > 0 || moved.angle > 0) {
        fputs(same_parent ? "moved " : "its pose in the parent differs by ", next_clause(out));
        put_amount(out, moved.distance * 1e3, "mm");
        if (!isnan(moved.angle)) {
            fputs(" and ", out);
            put_amount(out, ftree_degrees(moved.angle), "degrees");
        }
    }
    if (moved.reshaped)
        fputs(isnan(moved.angle) ? "matrix changed" : "scale changed", next_clause(out));
}

static void put_differences(FILE *out, const ftree_frame_change *change) {
    const ftree_frame *before = change->before, *after = change->after;
    bool same_parent = same_text(before->parent, after->parent);
    if (before->kind != after->kind)
        fprintf(out, "was %s and is %s", kind_in_words(before), kind_in_words(after));
    if (!same_parent && before->parent && after->parent)
        fprintf(next_clause(out), "parent changed from %s to %s", before->parent, after->parent);
    else if (!same_parent)
        fprintf(next_clause(out), "%s under %s", after->parent ? "now" : "no longer",
                after->parent ? after->parent : before->parent);
    put_movement(out, measure(change), same_parent);
    if (before->kind == FTREE_JOINT && after->kind == FTREE_JOINT &&
        !same_joint(&before->joint, &after->joint))
        fputs("joint changed", next_clause(out));
    if (before->locked != after->locked)
        fputs(after->locked ? "locked" : "unlocked", next_clause(out));
    if (ftell(out) == 0)
        fputs("redefined, with no movement", out);
}

char *cli_describe_change(const ftree_frame_change *change) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        exit(cli_fail("out of memory"));
    if (!change->after)
        fputs("removed", out);
    else if (change->before)
        put_differences(out, change);
    else if (change->after->parent)
        fprintf(out, "created under %s", change->after->parent);
    else
        fputs("created as a root", out);
    if (fclose(out) != 0 || !text)
        exit(cli_fail("out of memory"));
    return text;
}

/* ---- A whole change ---- */

static void put_heading(const ftree_change *change) {
    if (!change->revision) {
        puts(change->count || change->omitted ? "dry run; this would change:"
                                              : "nothing to change");
        return;
    }
    printf("revision %" PRIu64 "  %s  ", change->revision, text_format_date(change->time).text);
    text_put_safe(stdout, change->method);
    fputs(" by ", stdout);
    text_put_safe(stdout, change->by);
    if (change->note) {
        fputs(": ", stdout);
        text_put_safe(stdout, change->note);
    }
    putchar('\n');
}

static void put_frame(const ftree_frame_change *frame) {
    char *description = cli_describe_change(frame);
    fputs("  ", stdout);
    text_put_safe(stdout, frame->name);
    fputs(": ", stdout);
    text_put_safe(stdout, description);
    putchar('\n');
    free(description);
}

void cli_put_change(const ftree_change *change, size_t most) {
    put_heading(change);
    size_t listed = 0;
    for (int created = 0; created < 2; created++)
        for (size_t i = 0; i < change->count && listed < most; i++)
            if (created == !change->frames[i].before) {
                put_frame(&change->frames[i]);
                listed++;
            }
    if (listed < change->count)
        printf("  and %zu more; frametree log --full lists them\n", change->count - listed);
    if (change->omitted)
        printf("  %zu frames, too many to list or to undo\n", change->omitted);
}

static void put_json_side(const ftree_change *change, bool after) {
    cli_json_key(after ? "after" : "before");
    cli_json_open();
    for (size_t i = 0; i < change->count; i++) {
        const ftree_frame *frame = after ? change->frames[i].after : change->frames[i].before;
        cli_json_key(change->frames[i].name);
        if (frame) {
            cli_json_open();
            cli_json_definition(frame);
            cli_json_close();
        } else {
            fputs("null", stdout);
        }
    }
    cli_json_close();
}

static void put_json_movements(const ftree_change *change) {
    cli_json_key("moved");
    cli_json_open();
    for (size_t i = 0; i < change->count; i++) {
        movement moved = measure(&change->frames[i]);
        if (!(moved.distance > 0 || moved.angle > 0 || moved.reshaped))
            continue;
        cli_json_key(change->frames[i].name);
        cli_json_open();
        cli_json_number("distance", moved.distance);
        cli_json_number("angle", moved.angle);
        cli_json_close();
    }
    cli_json_close();
}

void cli_json_change(const ftree_change *change) {
    cli_json_open();
    if (change->revision)
        cli_json_count("revision", change->revision);
    else
        cli_json_text("revision", NULL);
    cli_json_instant("time", true, change->time);
    cli_json_text("by", change->by);
    cli_json_text("note", change->note);
    cli_json_text("method", change->method);
    if (change->omitted)
        cli_json_count("omitted", change->omitted);
    put_json_side(change, false);
    put_json_side(change, true);
    put_json_movements(change);
    cli_json_close();
    putchar('\n');
}
