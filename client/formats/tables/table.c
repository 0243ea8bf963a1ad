#include "client/formats/tables/table.h"

#include <stdlib.h>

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
