#include "client/formats/tables/points.h"

#include "client/formats/tables/axes.h"

#include <string.h>

/* Accepts titles with different stems, such as "x_east y_north z_up", if each axis occurs once. */
static table_search find_coordinates(const table_points *self, const table_header *header,
                                     size_t at[3]) {
    table_search found = table_find_position(header, !self->are_positions, at);
    if (found != TABLE_MISSING)
        return found;
    size_t counts[3] = {0}, bare = 0;
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        char axis = table_title_axis(title);
        if (axis < 'x' || (strchr("ijk", *title->name) && !title->name[1]))
            continue;
        at[axis - 'x'] = i;
        counts[axis - 'x']++;
        bare += *title->name == axis;
    }
    return counts[0] == 1 && counts[1] == 1 && counts[2] == 1 && bare == 3 ? TABLE_FOUND
                                                                           : TABLE_MISSING;
}

/* Returns true if the titles show that the first three columns are not x, y and z. */
static bool contradicts_usual_order(const table_header *header, const table_rows *rows) {
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        char axis = table_title_axis(title);
        if (axis >= 'x' && !strchr("ijk", *title->name) && (size_t)(axis - 'x') != i)
            return true;
        bool may_be_prose = header->comment && rows->numbers <= 3;
        if (i < 3 && !may_be_prose && table_header_fits(header, rows) &&
            (table_stamp_rank(title) > 0 || strcmp(title->name, "id") == 0 ||
             strcmp(title->name, "index") == 0 || !*title->text))
            return true;
    }
    return false;
}

static table_match match(table *base, const table_header *header) {
    size_t at[3], axes = 0;
    if (find_coordinates((table_points *)base, header, at) == TABLE_FOUND)
        return TABLE_MATCH_COMPLETE;
    for (size_t i = 0; i < header->titles.count; i++)
        axes += table_title_axis(&header->titles.items[i]) >= 'x';
    bool starts_with_label =
        header->titles.count > 3 &&
        (table_stamp_rank(header->titles.items) > 0 || table_title_is_index(header->titles.items));
    return axes >= 2 || starts_with_label ? TABLE_MATCH_PARTIAL : TABLE_MATCH_NONE;
}

/* Returns true if nothing above the data rules out taking the first three columns. */
static bool may_take_first_three(const table *self) {
    const table_rows *rows = &self->rows;
    const table_header *header =
        self->header.titles.count ? &self->header : table_preamble_best(&self->preamble);
    if (!header)
        return true;
    if (header->comment && header != &self->header)
        return header->match != TABLE_MATCH_COMPLETE || rows->numbers <= 3 ||
               !contradicts_usual_order(header, rows);
    return !contradicts_usual_order(header, rows) && (rows->numbers <= 3 || header->comment);
}

/* A vector is only rotated and scaled, so its unit does not matter if all three have the same. */
static bool use_vector(table_points *self, const size_t at[3]) {
    table *base = &self->table;
    const table_title *first = NULL;
    for (int i = 0; i < 3; i++) {
        const table_title *title = table_title_at(base, at[i]);
        first = first ? first : *title->unit ? title : NULL;
        if (*title->unit && strcmp(title->unit, first->unit) != 0 &&
            (!table_title_unit(title) || table_title_unit(title) != table_title_unit(first)))
            return table_refuse(&base->rows, base->rows.line.number,
                                "the columns '%s' and '%s' have different units", first->text,
                                title->text);
        if (!table_use_column(base, at[i], TABLE_UNITLESS, &self->columns[i]))
            return false;
    }
    return true;
}

static bool bind_stamp(table_points *self) {
    table *base = &self->table;
    return table_find_stamp(base, &self->stamp) &&
           (self->stamp.column.at != TABLE_NO_COLUMN ||
            table_refuse(&base->rows, base->rows.line.number,
                         "no column is titled time or stamp; give a title for each column, as in "
                         "--columns x,y,z,time"));
}

static bool bind(table *base) {
    table_points *self = (table_points *)base;
    table_rows *rows = &base->rows;
    size_t at[3];
    table_search found = find_coordinates(self, &base->header, at);
    if (found == TABLE_AMBIGUOUS)
        return table_refuse(rows, rows->line.number,
                            "both '%s' and '%s' could be a coordinate; choose three with --columns",
                            table_title_at(base, at[0])->text, table_title_at(base, at[1])->text);
    if (found == TABLE_MISSING) {
        if (base->options.columns || !may_take_first_three(base))
            return table_refuse(
                rows, rows->line.number,
                "the header does not say which columns are x, y and z; give --columns");
        for (size_t i = 0; i < 3; i++)
            at[i] = i;
        base->width = 0;
    }
    return (self->are_positions ? table_use_lengths(base, at, self->columns)
                                : use_vector(self, at)) &&
           (!self->has_stamps || bind_stamp(self));
}

bool table_points_open(table_points *self, text_lines *lines, const table_options *options,
                       bool are_positions) {
    static const table_layout layout = {.wanted = 3,
                                        .usual = "x y z",
                                        .numbers_help = ", or three numbers from 1, such as 2,3,4",
                                        .echoes_text = true,
                                        .match = match,
                                        .bind = bind};
    self->are_positions = are_positions;
    if (!table_open(&self->table, &layout, lines, options))
        return false;
    const table_columns_option *columns = &self->table.columns;
    return !options->columns || columns->names.titles.count > 0 ||
           columns->columns.titles.count == 3 ||
           match(&self->table, &columns->columns) == TABLE_MATCH_COMPLETE ||
           table_refuse(
               &self->table.rows, 0,
               "--columns takes three titles, or three different numbers from 1, such as 2,3,4");
}

bool table_points_read(table_points *self, double xyz[3]) {
    table_rows *rows = &self->table.rows;
    if (!self->table.width && rows->separator == ',' && rows->mark == ',' && rows->numbers > 3 &&
        !strchr(rows->line.text, '"'))
        return table_bad_row(rows, "its commas may be decimal marks or column separators; separate "
                                   "the columns with semicolons, tabs or spaces");
    for (int axis = 0; axis < 3; axis++)
        if (!table_read_number(rows, table_rows_field(rows, self->columns[axis].at), true,
                               &xyz[axis]))
            return false;
    return true;
}

bool table_points_read_stamp(table_points *self, ftree_time *time) {
    return table_read_stamp(&self->table, &self->stamp, time);
}
