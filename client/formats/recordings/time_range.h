/* A sink that passes on only what is stamped between the options' `from` and `to`.
 *
 * Static transforms hold for all time, so those before the range are passed on too. A message is
 * announced only if some of it is passed on, so that a player does not wait for the others. */
#ifndef CLIENT_FORMATS_RECORDINGS_TIME_RANGE_H
#define CLIENT_FORMATS_RECORDINGS_TIME_RANGE_H

#include "client/formats/recordings/common/sink.h"

typedef struct time_range {
    const recording_sink *next;
    recording_bound from, to;

    recording_message message;
    bool is_announced;
    bool has_stamps;           /* a stamp that is not static has been read */
    ftree_time oldest, newest; /* of those stamps */
    bool is_past_end;          /* the last of them was after `to` */
    bool has_match;            /* one of them was in the range */
} time_range;

/* Returns the sink to read into. It refers to `range` and to `next`. */
recording_sink time_range_start(time_range *range, const recording_options *options,
                                const recording_sink *next);

#endif
