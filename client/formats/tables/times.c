#include "client/formats/tables/times.h"

#include "client/formats/tables/words.h"

#include <ctype.h>

static table_match match(table *base, const table_header *header) {
    (void)base;
    table_match result = TABLE_MATCH_NONE;
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        if (table_stamp_rank(title) > 0)
            return TABLE_MATCH_COMPLETE;
        if (words_contain(title->name, "time") ||
            (i == 0 && words_contain("id index", title->name)))
            result = TABLE_MATCH_PARTIAL;
    }
    return result;
}

/* Returns true if the first column may be taken, although no title calls it the stamp. */
static bool may_take_first(const table *self) {
    const table_title *first = table_title_at(self, 0);
    const table_unit *unit = table_title_unit(first);
    if (self->header.titles.count > 0)
        return (unit && unit->quantity == TABLE_TIME) ||
               (self->header.comment && !table_title_is_index(first) &&
                (words_contain(first->name, "time") ||
                 match(NULL, &self->header) == TABLE_MATCH_NONE));
    const table_header *other = table_preamble_best(&self->preamble);
    if (!other || other->match == TABLE_MATCH_NONE || other->titles.count == 0)
        return true;
    return other->comment && !words_contain("id index", other->titles.items[0].name);
}

static bool bind(table *base) {
    table_times *self = (table_times *)base;
    if (!table_find_stamp(base, &self->stamp))
        return false;
    if (self->stamp.column.at != TABLE_NO_COLUMN)
        return true;
    if (!may_take_first(base))
        return table_refuse(&base->rows, base->rows.line.number,
                            "the header does not say which column is the time; give --columns");
    return table_use_stamp(base, 0, &self->stamp);
}

bool table_times_open(table_times *self, text_lines *lines, const table_options *options) {
    static const table_layout layout = {.wanted = 1,
                                        .usual = "stamp",
                                        .numbers_help = ", or one number from 1",
                                        .match = match,
                                        .bind = bind};
    return table_open(&self->table, &layout, lines, options);
}

/* Returns true for "1,5", unless a header has shown that it is two columns. */
static bool could_be_fraction(const table_times *self) {
    const table_rows *rows = &self->table.rows;
    table_field time = table_rows_field(rows, self->stamp.column.at);
    size_t titled = self->table.header.line || self->table.options.columns
                        ? self->table.header.titles.count
                        : 0;
    return rows->separator == ',' && rows->count > titled && table_field_is_integer(time) &&
           time.text[time.length] == ',' && isdigit((unsigned char)time.text[time.length + 1]);
}

bool table_times_read(table_times *self, ftree_time *time) {
    if (could_be_fraction(self))
        return table_bad_row(&self->table.rows,
                             "its comma may be a decimal mark or separate two columns; give "
                             "--decimal-comma, or a header such as 'time,id'");
    return table_read_stamp(&self->table, &self->stamp, time);
}
