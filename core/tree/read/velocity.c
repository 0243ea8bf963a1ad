/* `velocity`. Two poses cannot tell how often a wheel turned between them, so the rotation is
 * summed in steps. A step ends at the next sample or change of link on the path, and earlier if the
 * links together might turn by half a revolution. */
#include "core/tree/read/velocity.h"

#include "core/base/error.h"
#include "core/tree/read/explain.h"
#include "core/tree/read/joint.h"
#include "core/tree/read/path.h"
#include "core/tree/storage/transform.h"

#include <float.h>

#define LONGEST_TURN 3.0      /* radians in one step; less than pi */
#define STEP_COST_IN_LINKS 32 /* the cost of a step in the budget of links */

typedef struct integration_step {
    ftree_time until;
    double turn_rate; /* a bound, in radians a nanosecond */
    path_summary *summary;
} integration_step;

/* Returns the angle turned between the samples at `position` and the next. */
static double link_turn(const ftree_tree *tree, const tree_motion *motion, uint32_t position) {
    history_sample a = history_get(&motion->history, position);
    history_sample b = history_get(&motion->history, position + 1);
    if (!motion->joint)
        return ftree_quat_angle_between(a.trs.rotation, b.trs.rotation);
    bool slides = motion->joint->definition.type == FTREE_PRISMATIC;
    return slides ? 0 : fabs(joint_travel(tree, motion, position));
}

static void stop_by(integration_step *next, ftree_time instant) {
    next->until = instant < next->until ? instant : next->until;
}

/* Shortens the step for the links from `id` up to `ancestor`, and checks the intervals that it
 * uses. */
static bool bound_step(tree_reader *reader, node_id id, node_id ancestor, integration_step *next) {
    for (; id != NO_NODE && id != ancestor; id = link_parent(reader, id)) {
        const tree_motion *motion = link_of(reader->tree, id)->motion;
        if (!motion)
            continue;
        stop_by(next, motion_next_relink(motion, reader->instant));
        if (reader->instant < motion->history.oldest || reader->instant >= motion->history.newest)
            continue;
        uint32_t position = history_find(&motion->history, reader->instant);
        if (!link_is_static_at(link_of(reader->tree, id), reader->instant) &&
            !link_check_interval(reader, id, position, next->summary))
            return false;
        ftree_time from = history_stamp(&motion->history, position);
        ftree_time to = history_stamp(&motion->history, position + 1);
        stop_by(next, to);
        next->turn_rate +=
            link_turn(reader->tree, motion, position) / (double)instant_distance(from, to);
        reader->links++;
    }
    return true;
}

/* Moves the reader on by one step, but not past `end`. */
static bool advance(tree_reader *reader, path_ends ends, node_id ancestor, ftree_time end,
                    path_summary *summary) {
    integration_step next = {end, 0, summary};
    reader->links += STEP_COST_IN_LINKS;
    if (!bound_step(reader, ends.source, ancestor, &next) ||
        !bound_step(reader, ends.target, ancestor, &next))
        return false;
    if (reader->interpolation == FTREE_CUBIC)
        next.turn_rate *= 3; /* it is faster than its mean in places */
    uint64_t length = instant_distance(reader->instant, next.until), allowed = length;
    if (next.turn_rate * (double)length > LONGEST_TURN)
        allowed = (uint64_t)(LONGEST_TURN / next.turn_rate) + 1;
    reader_seek(reader,
                allowed < length ? instant_before(next.until, length - allowed) : next.until);
    return true;
}

/* A positive scale leaves origin and rotation well defined; a mirror does not. */
static bool evaluate(tree_reader *reader, path_ends ends, path_answer *answer) {
    if (!path_evaluate(reader, ends.target, ends.source, answer) ||
        !path_convert_form(reader, ends.source, false, &answer->transform))
        return false;
    ftree_vec3 scale = transform_trs(&answer->transform).scale;
    if (!(scale.x > 0 && scale.y > 0 && scale.z > 0))
        return reader_fail(reader, FTREE_NOT_RIGID, ends.source);
    return reader_within_budget(reader);
}

/* A held link stands still, which would read as a velocity of zero. So the window ends at the last
 * instant for which every link was measured. */
static bool seek_last_measured(tree_reader *reader, path_ends ends, path_answer *answer) {
    while (reader->timed && answer->summary.has_stamp && answer->summary.stamp < reader->instant) {
        reader_seek(reader, answer->summary.stamp);
        if (!evaluate(reader, ends, answer))
            return false;
    }
    return true;
}

/* Averages over the window that ends at the reader's instant. `answer` is the pose at that
 * instant. */
static bool average(tree_reader *reader, path_ends ends, uint64_t window, path_answer answer,
                    ftree_velocity *velocity) {
    ftree_time end = reader->instant, start = instant_before(end, window);
    double seconds = duration_seconds(start < end ? instant_distance(start, end) : window);
    ftree_vec3 last = answer.transform.pose.translation;
    path_summary summary = answer.summary;
    reader_seek(reader, start);
    if (!evaluate(reader, ends, &answer))
        return false;
    summary_merge(&summary, answer.summary);
    ftree_vec3 moved = ftree_vec3_sub(last, answer.transform.pose.translation);
    ftree_vec3 turned = {0, 0, 0};
    while (reader->instant < end) {
        ftree_quat back = ftree_quat_conjugate(answer.transform.pose.rotation);
        if (!advance(reader, ends, answer.ancestor, end, &summary) ||
            !evaluate(reader, ends, &answer))
            return false;
        summary_merge(&summary, answer.summary);
        ftree_quat turn = ftree_quat_mul(answer.transform.pose.rotation, back);
        turned = ftree_vec3_add(turned, ftree_quat_to_rotation_vector(turn));
    }
    *velocity =
        (ftree_velocity){ftree_vec3_scale(moved, 1 / seconds),
                         ftree_vec3_scale(turned, 1 / seconds), true, summary_flags(summary), end};
    return ftree_vec3_is_finite(velocity->linear) || reader_fail(reader, FTREE_LIMIT, ends.source);
}

ftree_status ftree_tree_velocity(const ftree_tree *tree, const char *target, const char *source,
                                 double window, const ftree_lookup_options *options,
                                 ftree_velocity *velocity, ftree_error *error) {
    if (!(window == 0 || (window >= 1e-9 && window <= DBL_MAX)))
        return error_set(error, FTREE_INVALID, NULL, "'window' must be a nanosecond or longer");
    tree_reader reader;
    path_ends ends;
    ftree_status status = path_start(&reader, tree, target, source, &options, &ends, error);
    if (status != FTREE_OK || (status = path_refuse_fixed(options, error)) != FTREE_OK)
        return status;

    ftree_when when = options->time;
    when.kind = when.kind == FTREE_INSTANT ? FTREE_INSTANT : FTREE_COMMON;
    path_answer last;
    *velocity = (ftree_velocity){0};
    if (!path_seek(&reader, ends.target, ends.source, when) || !evaluate(&reader, ends, &last))
        return reader_explain(&reader, ends.target, ends.source, error);
    path_keep_root(&ends, &last);
    uint64_t length = velocity_window(window);
    if (!seek_last_measured(&reader, ends, &last) ||
        (reader.timed && !average(&reader, ends, length, last, velocity)))
        return reader_explain(&reader, ends.target, ends.source, error);
    return error_none(error);
}
