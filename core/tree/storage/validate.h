/* Catches mistakes in filling in a public struct: an enum out of range, or a value without the flag
 * that enables it. Ignoring one would give a wrong pose. The protocol cannot express these
 * mistakes, so the client checks for them too. */
#ifndef CORE_TREE_STORAGE_VALIDATE_H
#define CORE_TREE_STORAGE_VALIDATE_H

#include "core/base/error.h"

#include <frametree/types.h>

static inline ftree_status validate_stamp(bool has_stamp, ftree_time stamp, ftree_error *error) {
    return has_stamp || stamp == 0
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL, "a 'stamp' needs 'has_stamp' set");
}

static inline ftree_status validate_write_options(const ftree_write_options *options,
                                                  ftree_error *error) {
    return options ? validate_stamp(options->has_stamp, options->stamp, error) : FTREE_OK;
}

static inline ftree_status validate_set_options(const ftree_set_options *options,
                                                ftree_error *error) {
    if (options && options->replace_also && !options->replace)
        return error_set(error, FTREE_INVALID, NULL, "'replace_also' needs 'replace'");
    return FTREE_OK;
}

static inline ftree_status validate_edit_options(const ftree_edit_options *options,
                                                 ftree_error *error) {
    return !options || options->has_if_revision || options->if_revision == 0
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL,
                           "an 'if_revision' needs 'has_if_revision' set");
}

static inline ftree_status validate_frame(const ftree_frame *frame, ftree_error *error) {
    return frame->kind == FTREE_JOINT || !frame->joint.name
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL,
                           "a frame with the joint '%.255s' needs the 'kind' FTREE_JOINT",
                           frame->joint.name);
}

static inline bool when_is_valid(ftree_when when) {
    return when.kind == FTREE_INSTANT || ((unsigned)when.kind < FTREE_INSTANT && when.instant == 0);
}

static inline ftree_status validate_lookup_options(const ftree_lookup_options *options,
                                                   ftree_error *error) {
    if (!when_is_valid(options->time) || !when_is_valid(options->source_time))
        return error_set(error, FTREE_INVALID, NULL,
                         "a time is FTREE_LATEST, FTREE_COMMON or ftree_at(instant)");
    if (options->as_of != 0 && !options->has_as_of)
        return error_set(error, FTREE_INVALID, NULL, "an 'as_of' needs 'has_as_of' set");
    return (unsigned)options->interpolation <= FTREE_CUBIC
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL, "'interpolation' has an unknown value");
}

static inline ftree_status validate_points(const ftree_points *points, ftree_error *error) {
    return (unsigned)points->kind <= FTREE_NORMALS && (unsigned)points->dtype <= FTREE_F32_TO_F64
               ? FTREE_OK
               : error_set(error, FTREE_INVALID, NULL, "'kind' or 'dtype' has an unknown value");
}

static inline ftree_status refuse_time_with_times(ftree_error *error) {
    return error_set(error, FTREE_INVALID, NULL,
                     "'times' says when each point was taken, so leave out 'source_time', and give "
                     "'time' only with a 'fixed' frame");
}

static inline ftree_status validate_deskew(const ftree_points *points, const ftree_time *times,
                                           const ftree_lookup_options *options,
                                           ftree_error *error) {
    if (validate_points(points, error) != FTREE_OK ||
        validate_lookup_options(options, error) != FTREE_OK)
        return FTREE_INVALID;
    if (!times && points->count > 0)
        return error_set(error, FTREE_INVALID, NULL, "'times' needs one instant for each point");
    return options->source_time.kind != FTREE_LATEST ||
                   (options->time.kind != FTREE_LATEST && !options->fixed)
               ? refuse_time_with_times(error)
               : FTREE_OK;
}

#endif
