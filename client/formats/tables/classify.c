#include "client/formats/tables/classify.h"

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
    return rows->numbers >= TABLE_FEW_NUMBERS || values >= TABLE_FEW_NUMBERS ||
           values == rows->count || table_field_is_number(rows->fields.items[0]);
}

/* Reads the current row into `scratch`, and finds how well it would do as the header. */
static bool rate_as_header(table *self) {
    table_header *header = &self->scratch;
    if (!table_header_read(header, &self->rows))
        return false;
    header->match = table_columns_are_in(&self->columns, header)
                        ? TABLE_MATCH_COMPLETE
                        : self->layout->match(self, header);
    if (header->match == TABLE_MATCH_PARTIAL && table_header_is_prose(header))
        header->match = TABLE_MATCH_NONE;
    if (header->match == TABLE_MATCH_NONE && table_header_states_units(header))
        header->match = TABLE_MATCH_PARTIAL;
    /* Where one title is enough for a header, a line such as "start time: 12" must not count. */
    if (self->layout->wanted < TABLE_FEW_NUMBERS && self->rows.numbers > 0)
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

table_row table_classify_row(table *self) {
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
