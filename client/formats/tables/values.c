#include "client/formats/tables/values.h"

#include "client/formats/tables/words.h"
#include "client/formats/text/number.h"

#include <frametree/math.h>

#include <string.h>

enum {
    MAX_QUOTED = 60 /* the most bytes of a field that a message repeats */
};

const table_title *table_title_at(const table *self, size_t at) {
    static const table_title none;
    return at < self->header.titles.count ? &self->header.titles.items[at] : &none;
}

size_t table_header_line(const table *self) {
    return self->header.line ? self->header.line : self->rows.line.number;
}

static bool check_no_remark(table *self, size_t at, table_quantity quantity) {
    const table_unit_remark *remark =
        table_preamble_remark(&self->preamble, quantity, self->header.line);
    return !remark ||
           table_refuse(&self->rows, remark->line,
                        "it mentions the unit '%s', but column %zu states no unit; state it in the "
                        "header or in --columns, as in NAME[%s]",
                        remark->unit, at + 1, remark->unit);
}

/* In "cm_x" or "x_mm_raw", the word may or may not be the unit. */
static bool check_no_unit_in_name(table *self, const table_title *title, table_quantity quantity) {
    for (const char *word = title->name; *word; word = words_next(word)) {
        const table_unit *unit = table_find_unit_in_text("", word);
        if (unit && unit->quantity == quantity)
            return table_refuse(
                &self->rows, table_header_line(self),
                "the title '%s' may hold a unit; state the unit at its end, or with --columns",
                title->text);
    }
    return true;
}

bool table_use_column(table *self, size_t at, table_quantity quantity, table_column *column) {
    const table_title *title = table_title_at(self, at);
    *column = (table_column){at, 1};
    if (at >= self->needed)
        self->needed = at + 1;
    if (at < self->header.titles.count)
        self->header.titles.items[at].numeric = true;
    if (quantity == TABLE_UNITLESS || !*title->unit)
        return check_no_unit_in_name(self, title, quantity) && check_no_remark(self, at, quantity);
    const table_unit *unit = table_title_unit(title);
    if (!unit || unit->quantity != quantity || unit->per_base == 0)
        return table_refuse(&self->rows, table_header_line(self),
                            "the column '%s' has the unit '%s', but must be in %s; if that is not "
                            "its unit, give the right one with --columns",
                            title->text, title->unit, table_unit_choices(quantity));
    column->per_base = unit->per_base;
    return true;
}

bool table_use_lengths(table *self, const size_t at[3], table_column columns[3]) {
    bool is_scaled = false, is_unstated = false;
    for (int i = 0; i < 3; i++) {
        if (!table_use_column(self, at[i], TABLE_LENGTH, &columns[i]))
            return false;
        is_scaled |= columns[i].per_base != 1;
        is_unstated |= !*table_title_at(self, at[i])->unit;
    }
    return !(is_scaled && is_unstated) ||
           table_refuse(&self->rows, table_header_line(self),
                        "only some of x, y and z state a unit; state it for each, in the header or "
                        "in --columns");
}

static bool reject(table_rows *rows, table_field field, const char *cause) {
    bool cut = field.length > MAX_QUOTED;
    return table_bad_row(rows, "'%.*s%s' %s", cut ? MAX_QUOTED : (int)field.length, field.text,
                         cut ? "..." : "", cause);
}

/* A typeset minus sign or a no-break space looks right on the screen, so the message names it. */
static bool reject_value(table_rows *rows, table_field field, const char *cause) {
    for (size_t i = 0; i < field.length; i++)
        if ((unsigned char)field.text[i] >= 0x80)
            return reject(rows, field, "is not a number: it has a character that is not ASCII");
    return reject(rows, field, cause);
}

/* Returns true for "1,234", which in English is a whole number. */
static bool could_be_thousands(table_field field, const char *comma) {
    const char *digits = field.text + (*field.text == '-' || *field.text == '+');
    return *digits != '0' && comma > digits && comma - digits <= 3 &&
           field.text + field.length - comma == 4 && strspn(comma + 1, "0123456789") == 3;
}

/* Turns a decimal comma into a point. A file must use one decimal mark throughout. */
static bool normalise_mark(table_rows *rows, table_field field) {
    char *comma = memchr(field.text, ',', field.length);
    if (!comma && rows->mark == '.')
        return true;
    bool point = memchr(field.text, '.', field.length) != NULL;
    if ((!comma && !point) || !table_field_is_number(field))
        return true;
    if (comma && (point || comma != memrchr(field.text, ',', field.length)))
        return reject(rows, field, "is not a number; remove the thousands separators");
    if (rows->mark == (comma ? '.' : ','))
        return reject(rows, field,
                      comma ? "has a comma, but the file's decimal mark is a point"
                            : "has a point, but the file's decimal mark is a comma");
    if (comma && !rows->mark && could_be_thousands(field, comma)) {
        reject(rows, field, "may be a fraction or thousands; for a fraction, give --decimal-comma");
        rows->error.fatal = true;
        return false;
    }
    rows->mark = comma ? ',' : '.';
    if (comma)
        *comma = '.';
    return true;
}

bool table_read_number(table_rows *rows, table_field field, bool allow_nan, double *number) {
    if (!normalise_mark(rows, field))
        return false;
    return (allow_nan ? text_parse_number_or_nan : text_parse_number)(field.text, field.length,
                                                                      number) ||
           reject_value(rows, field, "is not a finite number");
}

bool table_read_time(table_rows *rows, table_field field, double per_second, ftree_time *time) {
    int decimals = per_second == 1 ? 9 : per_second == 1e3 ? 6 : per_second == 1e6 ? 3 : 0;
    if (!normalise_mark(rows, field))
        return false;
    if (text_parse_fixed(field.text, field.length, decimals, time))
        return true;
    if (per_second != 1)
        return reject_value(rows, field, "is not a time in the column's unit");
    return reject_value(rows, field,
                        table_field_is_number(field) && table_field_starts_as_value(field)
                            ? "is not a time in seconds (not nanoseconds); state another unit in "
                              "the header or in --columns, as in stamp[ns]"
                            : "is not a time in decimal seconds");
}

bool table_read_column(table *self, table_column column, double *number) {
    if (!table_read_number(&self->rows, table_rows_field(&self->rows, column.at), false, number))
        return false;
    bool in_degrees = column.per_base == TABLE_DEGREES_PER_RADIAN;
    *number = in_degrees ? ftree_radians(*number) : *number / column.per_base;
    return true;
}
