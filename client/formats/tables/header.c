#include "client/formats/tables/header.h"

#include "client/formats/tables/words.h"

#include <string.h>

bool table_header_pad(table_header *header, table_rows *rows, size_t count) {
    if (count > TABLE_MAX_TITLES)
        return table_refuse(rows, rows->line.number, "a header may have at most %d columns",
                            TABLE_MAX_TITLES);
    if (!array_reserve(&header->titles, count))
        return table_refuse(rows, rows->line.number, "out of memory");
    while (header->titles.count < count)
        header->titles.items[header->titles.count++] = (table_title){0};
    return true;
}

static bool opens_bracket(table_field field) {
    return field.length > 0 && (*field.text == '(' || *field.text == '[');
}

static bool closes_bracket(table_field field) {
    return memchr(field.text, ')', field.length) || memchr(field.text, ']', field.length);
}

/* Returns the title that starts at field `*i`, and moves past it. Where spaces separate the
 * columns, "v [m s^-1]" is three fields but one title. */
static table_field next_title(const table_rows *rows, size_t *i) {
    table_field title = rows->fields.items[(*i)++];
    if (rows->separator != ' ' || !opens_bracket(table_rows_field(rows, *i)))
        return title;
    table_field last;
    do
        last = rows->fields.items[(*i)++];
    while (*i < rows->count && !closes_bracket(last));
    title.length = (size_t)(last.text + last.length - title.text);
    return title;
}

/* Drops an introduction such as "columns:" from a comment. Returns false if nothing is left of
 * this title. */
static bool drop_introduction(table_header *header, table_field *title) {
    char *colon = memrchr(title->text, ':', title->length);
    const char *end = title->text + title->length;
    if (!header->comment || !colon || (colon + 1 < end && colon[1] != ' '))
        return true;
    header->titles.count = 0;
    title->text = colon + 1 < end ? colon + 2 : colon + 1;
    title->length = (size_t)(end - title->text);
    return title->length > 0;
}

/* Works on a copy, because the line may still be printed. */
static void parse_title(table_title *title, table_field field) {
    char copy[TABLE_TITLE_SIZE];
    field.length = field.length < sizeof copy ? field.length : sizeof copy - 1;
    field.text = memcpy(copy, field.text, field.length);
    table_title_parse(title, copy, strlen(table_field_string(field)));
}

bool table_header_read(table_header *header, table_rows *rows) {
    header->titles.count = 0;
    header->line = rows->line.number;
    header->fields = rows->fields.count;
    header->comment = rows->comment;
    header->quoted = table_rows_field(rows, 0).quoted;
    for (size_t i = table_field_is(table_rows_field(rows, 0), "//"); i < rows->count;) {
        table_field title = next_title(rows, &i);
        if (!drop_introduction(header, &title))
            continue;
        if (!table_header_pad(header, rows, header->titles.count + 1))
            return false;
        parse_title(&header->titles.items[header->titles.count - 1], title);
    }
    return true;
}

bool table_header_fits(const table_header *header, const table_rows *rows) {
    /* In "#,t,x", the # may be the title of a column or only the start of the comment. */
    if (header->comment && header->titles.count > 0 && !*header->titles.items[0].text)
        return header->fields == rows->fields.count;
    size_t most = rows->separator == ' ' ? rows->count : rows->fields.count;
    return header->titles.count >= rows->count && header->titles.count <= most;
}

bool table_header_is_prose(const table_header *header) {
    for (size_t i = 0; header->comment && i < header->titles.count; i++) {
        const char *name = header->titles.items[i].name;
        if (*name && words_contain_all("of the is are was were this these with for", name))
            return true;
    }
    return false;
}

bool table_header_states_units(const table_header *header) {
    for (size_t i = 0; i < header->titles.count; i++)
        if (table_title_unit(&header->titles.items[i]) && *header->titles.items[i].name)
            return true;
    return false;
}

bool table_is_units_row(const table_header *header, const table_rows *rows) {
    size_t units = 0, others = 0;
    for (size_t i = 0; i < rows->count; i++) {
        table_field field = rows->fields.items[i];
        table_title cell = {0};
        table_unit_parse(cell.unit, field.text, field.length);
        if (*cell.unit && table_field_starts_as_value(field))
            return false;
        bool is_unit = table_title_unit(&cell) || opens_bracket(field);
        units += is_unit;
        others += !is_unit && *cell.unit;
    }
    if (header->match == TABLE_MATCH_COMPLETE && !header->comment && !rows->comment)
        return units > 0 || others == 0;
    return units > others && table_header_fits(header, rows);
}

bool table_header_read_units(table_header *header, table_rows *rows) {
    if (rows->separator == ' ' ? !table_header_fits(header, rows)
                               : rows->count > header->titles.count)
        return table_refuse(rows, rows->line.number,
                            "it has %zu units, but the header has %zu columns", rows->count,
                            header->titles.count);
    for (size_t i = 0; i < rows->count; i++) {
        table_title *title = &header->titles.items[i], cell = {0};
        table_unit_parse(cell.unit, rows->fields.items[i].text, rows->fields.items[i].length);
        if (*cell.unit && *title->unit && table_title_unit(&cell) != table_title_unit(title))
            return table_refuse(rows, rows->line.number,
                                "it gives the column '%s' another unit, '%s'", title->text,
                                cell.unit);
        if (*cell.unit)
            memcpy(title->unit, cell.unit, sizeof cell.unit);
    }
    return true;
}
