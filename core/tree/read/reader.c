#include "core/tree/read/reader.h"

#include "core/base/assert.h"
#include "core/base/instant.h"
#include "core/tree/storage/validate.h"

#include <float.h>

static bool is_duration(double seconds) {
    return seconds >= 0 && seconds <= DBL_MAX;
}

ftree_status reader_start(tree_reader *reader, const ftree_tree *tree,
                          const ftree_lookup_options **options, ftree_error *error) {
    static const ftree_lookup_options defaults = {0};
    const ftree_lookup_options *chosen = *options = *options ? *options : &defaults;
    /* Set each member, because GCC zeroes a whole struct with an instruction that is slow to
     * start. */
    reader->tree = tree;
    reader->timed = false;
    reader->interpolation = chosen->interpolation;
    reader->instant = reader->now = 0;
    reader->hold = reader->max_age = reader->links = 0;
    reader->fault = (tree_fault){0};
    if (validate_lookup_options(chosen, error) != FTREE_OK)
        return FTREE_INVALID;
    if (!chosen->fixed && chosen->source_time.kind != FTREE_LATEST)
        return error_set(error, FTREE_INVALID, NULL, "'source_time' needs a 'fixed' frame");
    if (chosen->hold == 0 && chosen->max_age == 0)
        return FTREE_OK;

    if (!is_duration(chosen->hold) || !is_duration(chosen->max_age))
        return error_set(error, FTREE_INVALID, NULL,
                         "'hold' and 'max_age' must be finite and not negative");
    reader->hold = duration_nanoseconds(chosen->hold);
    if (chosen->max_age > 0) {
        if (!tree->options.monotonic_clock)
            return error_set(error, FTREE_INVALID, NULL,
                             "this tree has no monotonic clock, so there is no 'max_age'");
        reader->max_age = chosen->max_age < 1e-9 ? 1 : duration_nanoseconds(chosen->max_age);
        reader->now = tree_now(tree);
    }
    return FTREE_OK;
}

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
    }
    return error_outside(error, name_of(reader->tree, reader->fault.id), instant, oldest, newest);
}

static ftree_status explain_stale(const tree_reader *reader, ftree_error *error) {
    const char *name = name_of(reader->tree, reader->fault.id);
    const tree_motion *motion = link_of(reader->tree, reader->fault.id)->motion;
    if (!motion->has_arrival)
        return error_set(error, FTREE_STALE, name, "'%s' has only %s, which is always stale", name,
                         motion->restored ? "a sample from before a restart" : "its rest pose");
    return error_set(error, FTREE_STALE, name,
                     "'%s' has had no sample for %.3g s, and 'max_age' is %.3g s", name,
                     duration_seconds(instant_distance(motion->arrival, reader->now)),
                     duration_seconds(reader->max_age));
}

static ftree_status explain_no_data(const tree_reader *reader, ftree_error *error) {
    const char *name = name_of(reader->tree, reader->fault.id);
    const tree_link *link = link_of(reader->tree, reader->fault.id);
    if (link->kind == FTREE_JOINT)
        return error_set(error, FTREE_NO_DATA, name,
                         "'%s' has no sample: drive its joint '%s', or ask for \"latest\" to get "
                         "its rest pose",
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
    const char *name = fault->id == NO_NODE ? NULL : name_of(tree, fault->id);
    const char *of = source == NO_NODE ? "" : name_of(tree, source);
    const char *in = target == NO_NODE ? "its root" : name_of(tree, target);
    const char *quote = target == NO_NODE ? "" : "'";
    switch (fault->status) {
    case FTREE_TOO_OLD:
    case FTREE_TOO_NEW:
        return explain_outside(reader, error);
    case FTREE_STALE:
        return explain_stale(reader, error);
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
                         "the pose of '%s' in %s%s%s has scale or shear; 'lookup' can give it", of,
                         quote, in, quote);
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
        return error_set(error, FTREE_LIMIT, NULL,
                         "the request would evaluate more than %d links; ask for less at a time",
                         READER_MAX_LINKS);
    }
}
