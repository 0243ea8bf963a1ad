#include "client/formats/text/time.h"

#include "client/formats/text/number.h"
#include "core/base/instant.h"

#include <stdio.h>
#include <string.h>
#include <time.h>

#define DIGITS "0123456789"

static const char any_time[] =
    "decimal seconds (not nanoseconds), \"90s ago\" or ISO 8601 such as 2026-03-01T12:30:00Z";
static const char in_range[] = "a time between the years 1678 and 2261";

static bool take(const char **at, const char *choices) {
    bool found = **at && strchr(choices, **at);
    *at += found;
    return found;
}

/* ---- "1h30m ago" ---- */

static bool take_unit(const char **at, int64_t *milliseconds) {
    static const struct {
        const char *names[6];
        int64_t milliseconds;
    } units[] = {{{"ms", "millisecond", "milliseconds"}, 1},
                 {{"s", "sec", "secs", "second", "seconds"}, 1000},
                 {{"m", "min", "mins", "minute", "minutes"}, 60000},
                 {{"h", "hr", "hrs", "hour", "hours"}, 3600000},
                 {{"d", "day", "days"}, 86400000},
                 {{"w", "week", "weeks"}, 604800000}};
    size_t length = strspn(*at, "abcdefghijklmnopqrstuvwxyz");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        for (const char *const *name = units[i].names; *name; name++)
            if (strlen(*name) == length && strncmp(*at, *name, length) == 0) {
                *at += length;
                *milliseconds = units[i].milliseconds;
                return true;
            }
    return false;
}

static const char *parse_ago(const char *at, ftree_time now, ftree_time *instant) {
    do {
        const char *number = at;
        size_t length = strspn(at, DIGITS ".");
        at += length + strspn(at + length, " ");
        int64_t unit, scaled;
        if (!take_unit(&at, &unit))
            return any_time;
        /* The digits count nanoseconds of a second, or of a millisecond for that unit. */
        if (!text_parse_fixed(number, length, unit == 1 ? 6 : 9, &scaled))
            return any_time;
        if (__builtin_mul_overflow(scaled, unit == 1 ? 1 : unit / 1000, &scaled) ||
            __builtin_sub_overflow(now, scaled, &now))
            return in_range;
        at += strspn(at, " ");
    } while (strcmp(at, "ago") != 0);
    *instant = now;
    return NULL;
}

/* ---- ISO 8601 ---- */

typedef struct date {
    struct tm fields;
    int64_t nanoseconds;
    bool has_offset;
    int offset; /* seconds east of UTC */
} date;

static bool take_digits(const char **at, size_t count, int *number) {
    if (strspn(*at, DIGITS) < count)
        return false;
    for (*number = 0; count > 0; count--)
        *number = *number * 10 + *(*at)++ - '0';
    return true;
}

/* Takes two digits, with or without the separator before them. */
static bool take_part(const char **at, const char *separator, int *number) {
    const char *next = *at;
    take(&next, separator);
    if (!take_digits(&next, 2, number))
        return false;
    *at = next;
    return true;
}

static bool take_fraction(const char **at, int64_t *nanoseconds) {
    if (!take(at, ".,"))
        return true;
    char number[TEXT_TIME_MAX + 2];
    int digits = (int)strspn(*at, DIGITS);
    snprintf(number, sizeof number, ".%.*s", digits, *at);
    *at += digits;
    return text_parse_seconds(number, strlen(number), nanoseconds);
}

static bool take_offset(const char **at, date *found) {
    int sign = **at == '-' ? -1 : 1, hours, minutes = 0;
    found->has_offset = **at != '\0';
    if (!found->has_offset || take(at, "Zz"))
        return true;
    if (!take(at, "+-") || !take_digits(at, 2, &hours))
        return false;
    take_part(at, ":", &minutes);
    found->offset = sign * (hours * 3600 + minutes * 60);
    return hours < 24 && minutes < 60;
}

static bool read_date(const char *at, date *found) {
    struct tm *fields = &found->fields;
    if (!take_digits(&at, 4, &fields->tm_year) || !take_part(&at, "-", &fields->tm_mon) ||
        !take_part(&at, "-", &fields->tm_mday))
        return false;
    fields->tm_year -= 1900;
    fields->tm_mon -= 1;
    if (!*at)
        return true;
    if (!take(&at, "Tt ") || !take_digits(&at, 2, &fields->tm_hour))
        return false;
    if (take_part(&at, ":", &fields->tm_min) && take_part(&at, ":", &fields->tm_sec) &&
        !take_fraction(&at, &found->nanoseconds))
        return false;
    take(&at, " ");
    return take_offset(&at, found) && !*at;
}

static bool same_fields(const struct tm *a, const struct tm *b) {
    return a->tm_year == b->tm_year && a->tm_mon == b->tm_mon && a->tm_mday == b->tm_mday &&
           a->tm_hour == b->tm_hour && a->tm_min == b->tm_min && a->tm_sec == b->tm_sec;
}

/* `*seconds` comes in as if the fields were UTC. Near a change of the clocks, the offsets of the
 * day before and the day after are both tried, and exactly one instant must fit. */
static const char *from_local(const struct tm *fields, time_t *seconds) {
    time_t as_utc = *seconds;
    int matches = 0;
    tzset();
    for (time_t near = as_utc - 86400; near <= as_utc + 86400; near += 86400) {
        struct tm local;
        if (!localtime_r(&near, &local))
            return in_range;
        time_t guess = as_utc - local.tm_gmtoff;
        if (localtime_r(&guess, &local) && same_fields(&local, fields) &&
            (matches == 0 || guess != *seconds)) {
            *seconds = guess;
            matches++;
        }
    }
    return matches == 1 ? NULL
                        : "an offset such as +01:00 for a local time that a change of the clocks "
                          "skips or repeats";
}

static const char *parse_date(const char *text, ftree_time *instant) {
    date found = {0};
    if (!read_date(text, &found))
        return any_time;
    struct tm normal = found.fields;
    time_t seconds = timegm(&normal) - found.offset;
    if (!same_fields(&normal, &found.fields))
        return "a date and a time that exist";
    const char *wanted = found.has_offset ? NULL : from_local(&found.fields, &seconds);
    if (wanted)
        return wanted;
    ftree_time total;
    if (__builtin_mul_overflow(seconds, SECOND, &total) ||
        __builtin_add_overflow(total, found.nanoseconds, &total))
        return in_range;
    *instant = total;
    return NULL;
}

const char *text_parse_time(const char *text, ftree_time now, ftree_time *instant) {
    size_t length = strlen(text);
    if (text_parse_seconds(text, length, instant))
        return NULL;
    if (strcmp(text, "now") == 0) {
        *instant = now;
        return NULL;
    }
    if (length > TEXT_TIME_MAX || strspn(text, DIGITS) == length)
        return any_time;
    return strstr(text, "ago") ? parse_ago(text, now, instant) : parse_date(text, instant);
}

date_text text_format_date(ftree_time instant) {
    time_t seconds = (time_t)(instant / SECOND - (instant % SECOND < 0));
    struct tm local;
    date_text out = {"?"};
    tzset();
    size_t length =
        localtime_r(&seconds, &local) ? strftime(out.text, sizeof out.text, "%FT%T%z", &local) : 0;
    if (length > 2) { /* strftime writes +0100, and the extended form needs +01:00. */
        memmove(out.text + length - 1, out.text + length - 2, 3);
        out.text[length - 2] = ':';
    }
    return out;
}
