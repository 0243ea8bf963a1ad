#include "core/tree/write/reparent.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/base/instant.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/path.h"
#include "core/tree/storage/transform.h"
#include "core/tree/storage/validate.h"
#include "core/tree/write/edit.h"
#include "core/tree/write/transaction.h"

/* Cuts the motion at the reader's instant, keeping only what came before. */
static bool end_past_at(tree_reader *reader, node_id id, tree_motion *motion) {
    ASSERT(reader->timed && !motion->joint);
    const tree_link *link = link_of(reader->tree, id);
    ftree_time stamp = reader->instant;
    tree_history *history = &motion->history;
    bool was_static = link->rest == FTREE_REST_STATIC && stamp >= motion->static_from;

    /* A sample at the stamp itself lets the instants just before it interpolate as they did. */
    bool was_moving = !was_static && !motion_span_at(motion, stamp);
    ftree_transform last;
    path_summary summary = EMPTY_SUMMARY;
    if (was_moving && link_evaluate(reader, id, &last, &summary) &&
        !history_add(history, &(history_sample){stamp, link_parent(reader, id), {last.trs}}, 1))
        return false;
    history_keep(history, 0,
                 stamp == TIME_MAX ? history->count : history_count_before(history, stamp + 1));

    tree_span present = {motion->static_from, stamp, link->parent, link->transform};
    if (was_static && !array_push(&motion->spans, present))
        return false;
    while (motion->spans.count > 0 && motion->spans.items[motion->spans.count - 1].from >= stamp)
        motion->spans.count--;
    tree_span *cut = motion_span_at(motion, stamp);
    if (cut)
        cut->until = stamp;

    ftree_time horizon = instant_before(stamp, reader->tree->history_length);
    if (motion->spans.count > MOTION_MAX_SPANS && motion->spans.items->until > horizon)
        horizon = motion->spans.items->until;
    motion_expire_spans(motion, horizon);
    history_keep(history, history_count_before(history, horizon), history->count);
    motion->static_from = stamp;
    motion->restored &= history->count > 0;
    return true;
}

/* Returns the stamps of the samples that the new link overrules, and of those that an earlier
 * `reparent` did. A restored sample may be on another clock, so it does not count. */
static motion_overruled overrule(const tree_motion *motion, ftree_time stamp) {
    if (!motion)
        return NOTHING_OVERRULED;
    motion_overruled overruled = motion->overruled;
    const tree_history *history =
        motion->jump.before && stamp == TIME_MIN ? &motion->jump.before->history : &motion->history;
    bool overlaps = overruled.parent != NO_NODE && stamp <= overruled.until;
    if (overlaps && stamp < overruled.from)
        overruled.from = stamp;
    if (history->count == 0 || motion->restored || history->newest < stamp ||
        history->newest <= overruled.until)
        return overruled;
    return (motion_overruled){overlaps ? overruled.from : stamp, history->newest, history->parent};
}

/* Makes the motion that holds the frame's past. A static frame without a past needs none. */
static bool make_motion(ftree_tree *tree, node_id id, ftree_time stamp, tree_link *link) {
    const tree_motion *present = link_of(tree, id)->motion;
    bool has_past = stamp > TIME_MIN;
    if (!has_past && link->kind == FTREE_STATIC)
        return true;
    link->motion = has_past && present ? motion_copy(present, NULL, NO_NODE)
                                       : motion_create(NULL, NO_NODE, &tree->history_bytes);
    tree_reader reader = {.tree = tree, .timed = true, .instant = stamp};
    if (!link->motion || (has_past && !end_past_at(&reader, id, link->motion))) {
        motion_destroy(link->motion);
        return false;
    }
    link->motion->overruled = overrule(present, stamp);
    link->motion->link_restored = false;
    motion_forget_jump(link->motion);
    return true;
}

static ftree_status check_move(const ftree_tree *tree, node_id id, node_id parent,
                               ftree_error *error) {
    const char *name = name_of(tree, id);
    uint8_t kind = link_of(tree, id)->kind;
    if (kind == FTREE_ROOT || kind == FTREE_JOINT)
        return error_set(error, FTREE_CONFLICT, name,
                         "'%s' is a %s, and only a static or dynamic frame can be reparented; "
                         "redefine it with 'set'",
                         name, ftree_kind_name(kind));
    for (node_id above = parent; above != NO_NODE; above = link_of(tree, above)->parent)
        if (above == id)
            return error_set(error, FTREE_CYCLE, name,
                             "'%s' cannot be a child of '%s', which is itself or its descendant",
                             name, name_of(tree, parent));
    return FTREE_OK;
}

ftree_status tree_reparent(ftree_tree *tree, const char *frame, const char *parent,
                           const ftree_write_options *options, const ftree_lookup_options *lookup,
                           ftree_error *error) {
    node_id id;
    tree_link link = {.rest = FTREE_REST_STATIC};
    ftree_status status = tree_require_frame(tree, frame, "frame", &id, error);
    if (status != FTREE_OK || (status = validate_write_options(options, error)) != FTREE_OK ||
        (status = tree_require_frame(tree, parent, "parent", &link.parent, error)) != FTREE_OK ||
        (status = check_move(tree, id, link.parent, error)) != FTREE_OK)
        return status;
    link.kind = link_of(tree, id)->kind;

    tree_reader reader;
    if ((status = reader_start(&reader, tree, &lookup, error)) != FTREE_OK ||
        (status = path_refuse_fixed(lookup, error)) != FTREE_OK)
        return status;
    reader.interpolation = FTREE_LINEAR; /* as over the wire, where `reparent` has no such option */
    path_answer answer;
    if (!path_evaluate_at(&reader, link.parent, id, lookup->time, &answer))
        return reader_explain(&reader, link.parent, id, error);
    if (answer.ancestor == id)
        return error_set(
            error, FTREE_CYCLE, name_of(tree, id),
            "at %s s '%s' was below '%s', so the new parent would close a loop; use another time",
            format_seconds(reader.instant).text, name_of(tree, link.parent), name_of(tree, id));
    if (!path_convert_form(&reader, id, false, &answer.transform) &&
        !(reader.fault.status == FTREE_SHEARED && link.kind == FTREE_STATIC))
        return reader_explain(&reader, link.parent, id, error);
    status = transform_accept(&answer.transform, true, name_of(tree, id), &link.transform, error);
    if (status != FTREE_OK)
        return status;

    if (!make_motion(tree, id, options && options->has_stamp ? options->stamp : TIME_MIN, &link))
        return error_no_memory(error);
    if (link.motion && (status = edit_accept_copy(tree, id, &link, error)) != FTREE_OK)
        return status;
    size_t start = tree->undo_log.count;
    return edit_finish(tree, start, transaction_put(tree, id, link, error), "reparent",
                       options ? options->edit : NULL, error);
}

ftree_status ftree_tree_reparent(ftree_tree *tree, const char *frame, const char *parent,
                                 const ftree_write_options *options, ftree_error *error) {
    ftree_lookup_options lookup =
        options && options->lookup ? *options->lookup : (ftree_lookup_options){0};
    if (options && options->has_stamp && lookup.time.kind == FTREE_LATEST &&
        lookup.time.instant == 0)
        lookup.time = ftree_at(options->stamp);
    return tree_reparent(tree, frame, parent, options, &lookup, error);
}
