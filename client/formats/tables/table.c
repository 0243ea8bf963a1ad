#include "client/formats/tables/table.h"

#include "client/formats/tables/shape.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEW_NUMBERS = 3 /* a title or a header has fewer numbers than this */
};

bool table_open(table *self, const table_layout *layout, text_lines *lines,
                const table_options *options) {
    *self = (table){.rows = {.lines = lines,
                             .wanted = layout->wanted,
                             .mark = options->decimal_comma ? ',' : 0},
                    .layout = layout,
                    .options = *options,
                    .columns = {.usual = layout->usual, .numbers_help = layout->numbers_help}};
    return !options->columns || table_columns_parse(&self->columns, options->columns, &self->rows);
}

void table_close(table *self) {
    free(self->rows.fields.items);
    free(self->header.titles.items);
    free(self->scratch.titles.items);
    table_columns_free(&self->columns);
    table_preamble_free(&self->preamble);
}

/* ---- Above the data ---- */

static size_t count_values(const table_rows *rows) {
    size_t values = 0;
    for (size_t i = 0; i < rows->count; i++)
        values += table_field_starts_as_value(rows->fields.items[i]);
    return values;
}

static bool looks_like_data(const table *self) {
    const table_rows *rows = &self->rows;
    size_t values = count_values(rows);
    if (self->layout->is_data && self->layout->is_data(rows))
        return true;
    return rows->numbers >= FEW_NUMBERS || values >= FEW_NUMBERS || values == rows->count ||
           table_field_is_number(rows->fields.items[0]);
}

/* Reads the current row into `scratch`, and finds how well it would do as the header. */
static bool rate_as_header(table *self) {
    table_header *header = &self->scratch;
    if (!table_header_read(header, &self->rows))
        return false;
    header->match = table_columns_are_in(&self->columns, header)
                        ? TABLE_MATCH_COMPLETE
                        : self->layout->match(self, header);
    if (header->match == TABLE_MATCH_NONE && table_header_states_units(header))
        header->match = TABLE_MATCH_PARTIAL;
    /* A line such as "start time: 12" has a value, and too few titles to be sure of. */
    if (self->layout->wanted < FEW_NUMBERS && count_values(&self->rows) > 0 &&
        self->rows.numbers > 0)
        header->match = TABLE_MATCH_NONE;
    return true;
}

/* Returns true if a row that is no comment and no complete header is the first row of data. */
static bool starts_data(const table *self) {
    const table_header *header = table_preamble_header(&self->preamble, &self->rows);
    bool is_described = self->options.columns || (header && header->match == TABLE_MATCH_COMPLETE);
    return self->preamble.has_header ||
           (is_described && self->rows.numbers >= self->layout->wanted && self->rows.count > 1 &&
            (header || self->columns.by_number));
}

static bool count_text_line(table *self) {
    table_preamble *preamble = &self->preamble;
    size_t line = self->rows.line.number;
    if (preamble->text_lines++ == 0)
        preamble->first_text_line = line;
    if (self->rows.numbers > 0 && self->scratch.match != TABLE_MATCH_COMPLETE) {
        if (!preamble->first_doubtful_line)
            preamble->first_doubtful_line = line;
        preamble->last_doubtful_line = line;
        self->rows.usual = '\0';
    }
    return preamble->text_lines <= TABLE_MAX_PREAMBLE ||
           table_refuse(&self->rows, preamble->first_text_line,
                        "neither it nor the next %d lines are rows of numbers", TABLE_MAX_PREAMBLE);
}

static table_row read_preamble_row(table *self) {
    table_rows *rows = &self->rows;
    table_preamble *preamble = &self->preamble;
    table_header *above = preamble->last;
    preamble->last = NULL;
    if (above && table_is_units_row(above, rows) && count_values(rows) < rows->count)
        return table_header_read_units(above, rows) ? TABLE_TEXT : TABLE_ERROR;
    if (!rows->comment && looks_like_data(self))
        return TABLE_DATA;
    if (rows->comment && rows->count > TABLE_MAX_TITLES)
        return TABLE_TEXT;
    if (!rate_as_header(self))
        return TABLE_ERROR;
    bool is_complete = self->scratch.match == TABLE_MATCH_COMPLETE;
    if (!rows->comment && !is_complete && starts_data(self))
        return TABLE_DATA;
    if (!rows->comment && !count_text_line(self))
        return TABLE_ERROR;
    table_preamble_note_units(preamble, rows);
    if (rows->comment ? self->scratch.match != TABLE_MATCH_NONE : is_complete || !rows->numbers)
        table_preamble_add(preamble, &self->scratch);
    return TABLE_TEXT;
}

static bool refuse_text(table *self, size_t line) {
    return table_refuse(&self->rows, line,
                        "it is not a row of data, and no header below it shows that it is a title");
}

/* ---- The data ---- */

static bool choose_columns(table *self) {
    static const table_header none;
    table_rows *rows = &self->rows;
    const table_header *found = table_preamble_header(&self->preamble, rows);
    bool is_below_titles = found && found->match == TABLE_MATCH_COMPLETE &&
                           found->line > self->preamble.last_doubtful_line;
    if (self->preamble.first_doubtful_line && !is_below_titles && !self->options.skips_bad_rows)
        return refuse_text(self, self->preamble.first_doubtful_line);
    if (!table_align_header(&self->header, found ? found : &none, rows))
        return false;
    if (self->options.columns) {
        self->columns.is_header =
            self->layout->match(self, &self->columns.columns) == TABLE_MATCH_COMPLETE;
        if (!table_columns_apply(&self->columns, &self->header, rows))
            return false;
    }
    self->needed = 0;
    self->width = self->header.titles.count;
    if (self->columns.by_number && self->layout->exact_width && rows->count > self->width)
        self->width = rows->count;
    if (!self->layout->exact_width && (self->columns.by_number || !found))
        self->width = 0;
    return self->layout->bind(self) &&
           (self->columns.by_number || table_check_row_name(&self->header, rows));
}

/* Decimal commas without quotes add columns, and an empty field between spaces loses one. Either
 * could move other numbers into the columns that are read. */
static bool has_right_width(const table *self) {
    const table_rows *rows = &self->rows;
    bool exact = self->layout->exact_width;
    if (rows->separator == ' ')
        return rows->count == self->width || (!exact && self->needed <= self->layout->wanted);
    return rows->count <= self->width || (!exact && (rows->separator != ',' || self->needed == 1));
}

static bool check_row(table *self) {
    table_rows *rows = &self->rows;
    if (!self->has_names && !table_check_not_total(rows))
        return false;
    if (self->width && (rows->count < self->needed || !has_right_width(self)))
        return table_wrong_width(&self->header, rows, self->width);
    return rows->count >= self->needed ||
           table_bad_row(rows, "it has %zu column%s, and needs %zu", rows->count,
                         rows->count == 1 ? "" : "s", self->needed);
}

/* Where the first column is a label, "#12,1,2,3" could be a point. If it were copied as a comment,
 * that point would stay in the wrong frame. */
static bool check_comment(table *self) {
    table_rows *rows = &self->rows;
    if (!self->layout->echoes_text || rows->comment != '#' || rows->numbers < FEW_NUMBERS ||
        isblank((unsigned char)strchr(rows->line.text, '#')[1]) ||
        !(self->preamble.has_header || self->options.columns))
        return true;
    if (!self->bound && !choose_columns(self)) {
        rows->error.fatal = false; /* The first real row will report it, if it is still so. */
        return true;
    }
    return self->header.titles.count == 0 || self->header.titles.items[0].numeric ||
           table_bad_row(rows, "it may be a point or a comment; put its first column in double "
                               "quotes, or a space after the #");
}

/* A table without data is fine, unless it has text that may be data in an unknown form. */
static bool check_end(table *self) {
    const table_preamble *preamble = &self->preamble;
    size_t allowed = self->layout->echoes_text && !preamble->first_doubtful_line;
    return self->bound || preamble->has_header || preamble->text_lines <= allowed ||
           refuse_text(self, preamble->first_text_line);
}

table_row table_next(table *self) {
    table_rows *rows = &self->rows;
    if (!table_rows_next(rows))
        return !rows->error.fatal && check_end(self) ? TABLE_END : TABLE_ERROR;
    if (rows->count == 0)
        return TABLE_TEXT;
    bool is_text = rows->comment || rows->numbers == 0;
    if (is_text &&
        (!check_comment(self) || (self->layout->check_text && !self->layout->check_text(self))))
        return TABLE_ERROR;
    table_row kind = !self->bound    ? read_preamble_row(self)
                     : rows->comment ? TABLE_TEXT
                                     : TABLE_DATA;
    if (kind != TABLE_DATA)
        return kind;
    self->bound = self->bound || choose_columns(self);
    return self->bound && check_row(self) ? TABLE_DATA : TABLE_ERROR;
}
