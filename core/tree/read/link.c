#include "core/tree/read/link.h"

#include "core/base/assert.h"
#include "core/tree/read/cubic.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/scale.h"
#include "core/tree/storage/transform.h"

static bool is_present_link_at(const tree_link *link, ftree_time instant) {
    return link->rest == FTREE_REST_STATIC && instant >= link->motion->static_from;
}

bool link_is_static_at(const tree_link *link, ftree_time instant) {
    return is_present_link_at(link, instant) || motion_span_at(link->motion, instant);
}

node_id link_parent_at(const tree_link *link, ftree_time instant) {
    const tree_history *history = &link->motion->history;
    if (is_present_link_at(link, instant))
        return link->parent;
    const tree_span *span = motion_span_at(link->motion, instant);
    if (span)
        return span->parent;
    if (instant < history->oldest || history->count == 0)
        return link->parent;
    return instant >= history->newest ? history->parent
                                      : history_parent(history, history_find(history, instant));
}

bool link_check_interval(tree_reader *reader, node_id id, uint32_t position,
                         path_summary *summary) {
    const tree_motion *motion = link_of(reader->tree, id)->motion;
    const tree_history *history = &motion->history;
    uint64_t length = history_interval(history, position);
    bool gap = length > history->gap_threshold;
    summary->gap |= gap;
    bool refused = (gap && (reader->strict ||
                            motion_breaks_before(motion, history_stamp(history, position + 1)))) ||
                   (reader->max_gap && length > reader->max_gap);
    return !refused || reader_fail(reader, FTREE_GAP, id);
}

/* At an instant strictly between the sample at `position` and the next. */
static history_sample interpolate(const tree_reader *reader, const tree_motion *motion,
                                  uint32_t position) {
    history_sample sample = history_get(&motion->history, position);
    history_sample next = history_get(&motion->history, position + 1);
    if (reader->interpolation == FTREE_PREVIOUS || next.parent != sample.parent)
        return sample;

    double fraction = history_fraction(sample.stamp, next.stamp, reader->instant);
    if (reader->interpolation == FTREE_CUBIC &&
        (motion->joint || scale_count_flips(sample.trs.scale, next.trs.scale) == 0))
        return cubic_interpolate(reader->tree, motion, position, fraction);
    if (motion->joint)
        sample.position += fraction * joint_travel(reader->tree, motion, position);
    else
        sample.trs = scale_interpolate(sample.trs, next.trs, fraction);
    return sample;
}

static bool evaluate_rest(tree_reader *reader, node_id id, ftree_transform *transform,
                          path_summary *summary) {
    const tree_link *link = link_of(reader->tree, id);
    if (link->rest == FTREE_REST_STATIC)
        return reader_fail(reader, FTREE_TOO_OLD, id);
    if (reader->timed || reader->strict || link_rest(link) != FTREE_REST_POSE)
        return reader_fail(reader, FTREE_NO_DATA, id);
    if (link_is_stale(reader, link->motion))
        return reader_fail(reader, FTREE_STALE, id);
    summary->resting = id;
    *transform = link->transform;
    if (link->motion->joint)
        transform->pose = joint_pose(link, link->motion->joint->rest_position);
    return true;
}

bool link_evaluate(tree_reader *reader, node_id id, ftree_transform *transform,
                   path_summary *summary) {
    ASSERT(link_of(reader->tree, id)->parent != NO_NODE);
    const tree_link *link = link_of(reader->tree, id);
    const tree_motion *motion = link->motion;
    ftree_time instant = reader->timed ? reader->instant : TIME_MAX;
    if (!motion || is_present_link_at(link, instant)) {
        *transform = link->transform;
        return true;
    }
    const tree_span *span = motion_span_at(motion, instant);
    if (span) {
        *transform = span->transform;
        return true;
    }
    const tree_history *history = &motion->history;
    if (history->count == 0)
        return evaluate_rest(reader, id, transform, summary);
    if (instant < history->oldest)
        return reader_fail(reader, FTREE_TOO_OLD, id);
    if (link_is_stale(reader, motion) || (reader->strict && motion->restored))
        return reader_fail(reader, FTREE_STALE, id);
    if (reader->timed && instant > history->newest &&
        instant_distance(history->newest, instant) > reader->hold)
        return reader_fail(reader, FTREE_TOO_NEW, id);

    bool inside = instant < history->newest;
    uint32_t position = inside ? history_find(history, instant) : history->count - 1;
    bool between = inside && history_stamp(history, position) < instant;
    if (between && !link_check_interval(reader, id, position, summary))
        return false;
    history_sample sample =
        between ? interpolate(reader, motion, position) : history_get(history, position);
    summary_add_stamp(summary, history->newest);
    summary->restored |= motion->restored;
    if (motion->joint)
        transform_set_pose(transform, joint_pose(link, sample.position));
    else
        transform_set_trs(transform, sample.trs);
    return true;
}
