/* Instants as people write them. Local time is that of the TZ variable, or else of the system. */
#ifndef CLIENT_FORMATS_TEXT_TIME_H
#define CLIENT_FORMATS_TEXT_TIME_H

#include <frametree/error.h>

enum {
    TEXT_TIME_MAX = 64 /* the most bytes of a date or of "... ago" */
};

/* Reads one of these, in integer arithmetic:
 *
 * - decimal seconds;
 * - "now", or a duration and "ago", such as "90s ago", "1.5 hours ago" or "1h30m ago";
 * - ISO 8601, such as "2026-03-01T12:30:05.25Z", "2026-03-01 13:30+01:00" or "20260301T123005Z".
 *   Without an offset it is local time, and a date alone is its midnight.
 *
 * Returns NULL on success, and otherwise a description of what would be valid. */
const char *text_parse_time(const char *text, ftree_time now, ftree_time *instant);

/* ISO 8601 in local time with its offset, rounded down to the second. */
typedef struct date_text {
    char text[40];
} date_text;
date_text text_format_date(ftree_time instant);

#endif
