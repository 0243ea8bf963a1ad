/* The state of a table that is being read, and the interface of a layout. See reader.h. */
#ifndef CLIENT_FORMATS_TABLES_TABLE_H
#define CLIENT_FORMATS_TABLES_TABLE_H

#include "client/formats/tables/columns_option.h"
#include "client/formats/tables/preamble.h"

typedef struct table table;

typedef struct table_layout {
    size_t wanted;            /* the fewest numbers that a row of data holds */
    const char *usual;        /* the titles of the columns in their usual order, as words */
    const char *numbers_help; /* as in table_columns_option */
    bool exact_width;         /* a row may not have more columns than the header or the first row */
    bool echoes_text; /* comments and titles are copied to the output, so none may hide data */
    table_match (*match)(table *self, const table_header *header);
    /* Chooses the columns. It is called at the first row of data, with `self->header` set. */
    bool (*bind)(table *self);
    /* The next two may be NULL. This one recognises data that does not look like numbers. */
    bool (*is_data)(const table_rows *rows);
    /* This one sees every row that is not blank and has no number. */
    bool (*check_text)(table *self);
} table_layout;

typedef struct table_options {
    const char *columns; /* the value of --columns, or NULL */
    bool decimal_comma;
    bool skips_bad_rows; /* the caller reports a bad row and goes on */
} table_options;

/* It is the first member of each layout's own struct. */
struct table {
    table_rows rows;
    const table_layout *layout;
    table_options options;
    table_columns_option columns;
    table_preamble preamble;
    table_header header;  /* after --columns is applied; it has no titles if the table has none */
    table_header scratch; /* for a row that is being examined */
    bool bound;           /* the columns are chosen. Clear it to choose again at the next row. */
    bool has_names;       /* the layout reads text, so a row may start with any word */
    size_t width;         /* how many columns a row should have, or 0 for any number */
    size_t needed;        /* how many columns a row must have */
};

typedef enum table_row {
    TABLE_DATA,
    TABLE_TEXT, /* a blank line, a comment, a title or the header */
    TABLE_ERROR,
    TABLE_END
} table_row;

/* For the layouts. It fails if `options->columns` is malformed. Call table_close in both cases.
 * The caller still owns `lines`. */
bool table_open(table *self, const table_layout *layout, text_lines *lines,
                const table_options *options);
void table_close(table *self);

#endif
