#include "client/formats/tables/reader.h"

#include "client/formats/tables/classify.h"
#include "client/formats/tables/columns_apply.h"
#include "client/formats/tables/shape.h"

#include <ctype.h>
#include <string.h>

static bool refuse_text(table *self, size_t line) {
    return table_refuse(
        &self->rows, line,
        "it is not a row of data, and it cannot be a heading because no header follows it");
}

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
    if (!self->layout->echoes_text || rows->comment != '#' || rows->numbers < TABLE_FEW_NUMBERS ||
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
    table_row kind = !self->bound    ? table_classify_row(self)
                     : rows->comment ? TABLE_TEXT
                                     : TABLE_DATA;
    if (kind != TABLE_DATA)
        return kind;
    self->bound = self->bound || choose_columns(self);
    return self->bound && check_row(self) ? TABLE_DATA : TABLE_ERROR;
}
