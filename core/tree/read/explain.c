#include "core/tree/read/explain.h"

#include "core/base/assert.h"
#include "core/base/error.h"
#include "core/tree/storage/interval.h"

static ftree_status explain_outside(const tree_reader *reader, ftree_error *error) {
    const tree_motion *motion = link_of(reader->tree, reader->fault.id)->motion;
    ftree_time instant = reader->fault.instant;
    ftree_time oldest = motion->history.oldest, newest = motion->history.newest;
    if (reader->fault.status == FTREE_TOO_OLD) {
        for (size_t i = 0; i < motion->spans.count; i++)
            if (motion->spans.items[i].from > instant && motion->spans.items[i].from < oldest)
                oldest = motion->spans.items[i].from;
        if (motion->static_from > instant && motion->static_from < oldest)
            oldest = motion->static_from;
        newest = motion->static_from > newest ? motion->static_from : newest;
    } else {
        oldest = instant_earlier(oldest, motion->kept_from);
    }
    return error_outside(error, name_of(reader->tree, reader->fault.id), instant, oldest, newest);
}

static ftree_status explain_stale(const tree_reader *reader, ftree_error *error) {
    const char *name = name_of(reader->tree, reader->fault.id);
    const tree_motion *motion = link_of(reader->tree, reader->fault.id)->motion;
    if (!motion->has_arrival)
        return error_set(error, FTREE_STALE, name, "'%s' has only %s, which is always stale", name,
                         motion->restored ? "a sample from before a restart" : "its rest pose");
    double age = duration_seconds(instant_distance(motion->refreshed, reader->now));
    if (motion->arrival > motion->refreshed)
        return error_set(error, FTREE_STALE, name,
                         "'%s' has had only late or repeated samples for %.3g s, and 'max_age' is "
                         "%.3g s; if its clock was reset, clear the history",
                         name, age, duration_seconds(reader->max_age));
    return error_set(error, FTREE_STALE, name,
                     "'%s' has had no sample for %.3g s, and 'max_age' is %.3g s", name, age,
                     duration_seconds(reader->max_age));
}

static ftree_status explain_gap(const tree_reader *reader, ftree_error *error) {
    const char *name = name_of(reader->tree, reader->fault.id);
    const tree_motion *motion = link_of(reader->tree, reader->fault.id)->motion;
    const tree_history *history = &motion->history;
    uint32_t position = history_find(history, reader->fault.instant);
    ftree_time from = history_stamp(history, position), to = history_stamp(history, position + 1);
    uint64_t length = instant_distance(from, to);
    bool bounded = reader->max_gap && length > reader->max_gap;
    if (motion_breaks_before(motion, to))
        error_format(error, FTREE_GAP, name,
                     "no sample of '%s' was recorded for the %.3g s between %s s and %s s", name,
                     duration_seconds(length), format_seconds(from).text, format_seconds(to).text);
    else
        error_format(
            error, FTREE_GAP, name,
            "'%s' has no sample for the %.3g s between %s s and %s s, and %s is %.3g s", name,
            duration_seconds(length), format_seconds(from).text, format_seconds(to).text,
            bounded ? "'max_gap'" : "its usual interval",
            duration_seconds(bounded ? reader->max_gap : history->gap_threshold / GAP_FACTOR));
    error->time = reader->fault.instant;
    error->oldest = from;
    error->newest = to;
    return FTREE_GAP;
}

static ftree_status explain_no_data(const tree_reader *reader, ftree_error *error) {
    const char *name = name_of(reader->tree, reader->fault.id);
    const tree_link *link = link_of(reader->tree, reader->fault.id);
    if (reader->strict && link_rest(link) == FTREE_REST_POSE)
        return error_set(error, FTREE_NO_DATA, name,
                         "'%s' has no sample, and 'strict' refuses its rest pose", name);
    if (link->kind == FTREE_JOINT)
        return error_set(error, FTREE_NO_DATA, name,
                         "'%s' has no sample: send a position for its joint '%s', or ask for "
                         "\"latest\" to get its rest pose",
                         name, link->motion->joint->definition.name);
    return error_set(
        error, FTREE_NO_DATA, name, "'%s' has no sample: publish one%s", name,
        link_rest(link) == FTREE_REST_POSE ? ", or ask for \"latest\" to get its rest pose" : "");
}

ftree_status reader_explain(const tree_reader *reader, node_id target, node_id source,
                            ftree_error *error) {
    ASSERT(reader->fault.status != FTREE_OK);
    const ftree_tree *tree = reader->tree;
    const tree_fault *fault = &reader->fault;
    if (!error)
        return fault->status;
    const char *name = fault->id == NO_NODE ? NULL : name_trim(name_of(tree, fault->id));
    const char *of = source == NO_NODE ? "" : name_of(tree, source);
    const char *in = target == NO_NODE ? "its root" : name_of(tree, target);
    const char *quote = target == NO_NODE ? "" : "'";
    switch (fault->status) {
    case FTREE_TOO_OLD:
    case FTREE_TOO_NEW:
        return explain_outside(reader, error);
    case FTREE_STALE:
        return explain_stale(reader, error);
    case FTREE_GAP:
        return explain_gap(reader, error);
    case FTREE_NO_DATA:
        return explain_no_data(reader, error);
    case FTREE_UNKNOWN_FRAME:
        return error_set(error, FTREE_UNKNOWN_FRAME, name,
                         "at %s s the path runs through '%s', which has been removed",
                         format_seconds(fault->instant).text, name);
    case FTREE_CYCLE:
        return error_set(error, FTREE_CYCLE, name,
                         "at %s s past samples make '%s' its own ancestor",
                         format_seconds(fault->instant).text, name);
    case FTREE_DISCONNECTED:
        return error_set(error, FTREE_DISCONNECTED, NULL,
                         "the frames are in different trees, whose roots are '%s' and '%s': "
                         "nothing joins '%s' to '%s'",
                         name, name_of(tree, fault->other), of, in);
    case FTREE_SHEARED:
        return error_set(error, FTREE_SHEARED, NULL,
                         "the pose of '%s' in %s%s%s has shear, which only a matrix can hold", of,
                         quote, in, quote);
    case FTREE_NOT_RIGID:
        return error_set(error, FTREE_NOT_RIGID, NULL,
                         "the pose of '%s' in %s%s%s has scale or shear, and this read needs a "
                         "rigid pose; use 'lookup' instead",
                         of, quote, in, quote);
    case FTREE_SINGULAR:
        return error_set(error, FTREE_SINGULAR, NULL,
                         "the path from '%s' to %s%s%s needs the inverse of a singular transform",
                         of, quote, in, quote);
    case FTREE_NO_MEMORY:
        return error_no_memory(error);
    default:
        if (name)
            return error_set(error, FTREE_LIMIT, NULL,
                             "the pose of '%s' in %s%s%s is too large for a double", of, quote, in,
                             quote);
        return error_set(
            error, FTREE_LIMIT, NULL,
            "the request would evaluate more than %d transforms; ask for less at a time",
            READER_MAX_LINKS);
    }
}
