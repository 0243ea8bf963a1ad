#include "core/tree/read/reader.h"

#include "core/base/instant.h"
#include "core/tree/storage/validate.h"

#include <float.h>

static bool is_duration(double seconds) {
    return seconds >= 0 && seconds <= DBL_MAX;
}

/* A tiny bound must not round to 0, which means no bound. */
static uint64_t bound_nanoseconds(double seconds) {
    return seconds > 0 && seconds < 1e-9 ? 1 : duration_nanoseconds(seconds);
}

ftree_status reader_start(tree_reader *reader, const ftree_tree *tree,
                          const ftree_lookup_options **options, ftree_error *error) {
    static const ftree_lookup_options defaults = {0};
    const ftree_lookup_options *chosen = *options = *options ? *options : &defaults;
    /* Set each member, because GCC zeroes a whole struct with an instruction that is slow to
     * start. */
    reader->tree = tree;
    reader->source = NULL;
    reader->timed = false;
    reader->interpolation = chosen->interpolation;
    reader->instant = reader->now = 0;
    reader->strict = chosen->strict;
    reader->hold = reader->max_age = reader->max_gap = reader->links = 0;
    reader->fault = (tree_fault){0};
    if (validate_lookup_options(chosen, error) != FTREE_OK)
        return FTREE_INVALID;
    if (!chosen->fixed && chosen->source_time.kind != FTREE_LATEST)
        return error_set(error, FTREE_INVALID, NULL, "'source_time' needs a 'fixed' frame");
    if (chosen->has_as_of)
        return error_set(error, FTREE_INVALID, NULL,
                         "only the daemon has revisions, so ask it for a read with 'as_of'");
    if (chosen->hold == 0 && chosen->max_age == 0 && chosen->max_gap == 0)
        return FTREE_OK;

    if (!is_duration(chosen->hold) || !is_duration(chosen->max_age) ||
        !is_duration(chosen->max_gap))
        return error_set(error, FTREE_INVALID, NULL,
                         "'hold', 'max_age' and 'max_gap' must be finite and not negative");
    reader->hold = duration_nanoseconds(chosen->hold);
    reader->max_gap = bound_nanoseconds(chosen->max_gap);
    if (chosen->max_age > 0) {
        if (!tree->options.monotonic_clock)
            return error_set(error, FTREE_INVALID, NULL,
                             "this tree has no monotonic clock, so it cannot check 'max_age'");
        reader->max_age = bound_nanoseconds(chosen->max_age);
        reader->now = tree_now(tree);
    }
    return FTREE_OK;
}
