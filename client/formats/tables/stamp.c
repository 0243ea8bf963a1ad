#include "client/formats/tables/stamp.h"

#include "client/formats/tables/words.h"
#include "client/formats/text/number.h"
#include "core/base/instant.h"

#include <string.h>

#define STAMP_WORDS "t ts time stamp timestamp epoch zeit zeitstempel temps tiempo tempo"
#define CLOCK_WORDS                                                                                \
    " gps ros sim unix posix utc system sys wall elapsed rel relative abs absolute sensor host "   \
    "device log capture image"

int table_stamp_rank(const table_title *title) {
    const char *name = title->name, *last = words_last(name);
    const table_unit *unit = table_title_unit(title);
    int rank = 0;
    /* A ROS header has the time of the measurement. The row's own time is when it was received. */
    if (strcmp(last, "stamp") == 0 && words_contain(name, "header"))
        rank = 3;
    else if (*name ? words_contain_all(STAMP_WORDS, name)
                   : unit && unit->quantity == TABLE_TIME && unit->per_base != 0)
        rank = 2;
    else if (words_contain("stamp timestamp", last) ||
             (words_contain_any(STAMP_WORDS, name) &&
              words_contain_all(STAMP_WORDS CLOCK_WORDS, name)))
        rank = 1;
    return rank && title->chosen ? rank + 3 : rank;
}

/* `rostopic echo -p` writes "%time,field.header.stamp,...", with both times in nanoseconds. */
static bool is_from_rostopic(const table *self, size_t at) {
    bool is_first = at == 0 && self->header.comment == '%';
    return strncmp(table_title_at(self, is_first ? 1 : at)->text, "field", 5) == 0;
}

/* From 1e17 up, only nanoseconds give a date before the year 5000. */
static bool starts_in_nanoseconds(const table *self, size_t at) {
    table_field field = table_rows_field(&self->rows, at);
    double number;
    return text_parse_number(field.text, field.length, &number) && number >= 1e17;
}

bool table_use_stamp(table *self, size_t at, table_stamp *stamp) {
    stamp->nanoseconds_at = TABLE_NO_COLUMN;
    const table_title *title = table_title_at(self, at);
    if (!*title->unit && table_stamp_rank(title) > 0 &&
        (is_from_rostopic(self, at) || starts_in_nanoseconds(self, at)))
        table_unit_parse(self->header.titles.items[at].unit, "ns", 2);
    return table_use_column(self, at, TABLE_TIME, &stamp->column);
}

/* Returns true for a pair such as "stamp.sec" and "stamp.nanosec". */
static bool is_split_stamp(const table_title *seconds, const table_title *nanoseconds) {
    return strcmp(seconds->name, nanoseconds->name) == 0 &&
           table_title_unit(seconds) == table_find_unit("s") &&
           table_title_unit(nanoseconds) == table_find_unit("ns");
}

static bool use_split_stamp(table *self, size_t seconds_at, size_t nanoseconds_at,
                            table_stamp *stamp) {
    table_column fraction;
    if (!table_use_stamp(self, seconds_at, stamp))
        return false;
    stamp->nanoseconds_at = nanoseconds_at;
    return table_use_column(self, nanoseconds_at, TABLE_TIME, &fraction);
}

bool table_find_stamp(table *self, table_stamp *stamp) {
    const table_title *titles = self->header.titles.items;
    size_t first = TABLE_NO_COLUMN, last = TABLE_NO_COLUMN, count = 0;
    int best = 0;
    for (size_t i = 0; i < self->header.titles.count; i++) {
        int rank = table_stamp_rank(&titles[i]);
        if (rank > best) {
            best = rank;
            first = i;
            count = 0;
        }
        if (rank > 0 && rank == best) {
            last = i;
            count++;
        }
    }
    *stamp = (table_stamp){{TABLE_NO_COLUMN, 1}, TABLE_NO_COLUMN};
    if (count < 2)
        return count == 0 || table_use_stamp(self, first, stamp);
    if (count == 2 && is_split_stamp(&titles[first], &titles[last]))
        return use_split_stamp(self, first, last, stamp);
    if (count == 2 && is_split_stamp(&titles[last], &titles[first]))
        return use_split_stamp(self, last, first, stamp);
    return table_refuse(
        &self->rows, table_header_line(self),
        "both '%s' and '%s' could be the stamp; choose one, as in --columns stamp=%zu",
        titles[first].text, titles[last].text, first + 1);
}

bool table_read_stamp(table *self, const table_stamp *stamp, ftree_time *time) {
    table_rows *rows = &self->rows;
    if (!table_read_time(rows, table_rows_field(rows, stamp->column.at), stamp->column.per_base,
                         time))
        return false;
    if (stamp->nanoseconds_at == TABLE_NO_COLUMN)
        return true;
    ftree_time fraction;
    if (!table_read_time(rows, table_rows_field(rows, stamp->nanoseconds_at), 1e9, &fraction))
        return false;
    if (*time % SECOND == 0 && fraction >= 0 && fraction < SECOND &&
        !__builtin_add_overflow(*time, fraction, time))
        return true;
    return table_refuse(rows, rows->line.number,
                        "its two time columns are not a pair of seconds and nanoseconds; choose "
                        "one, as in --columns stamp=%zu",
                        stamp->column.at + 1);
}
