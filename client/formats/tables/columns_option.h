/* The --columns option, which changes the titles of a table before they are interpreted.
 *
 * Its value is a list with commas between the entries, in one of three forms:
 *   - Assignments, such as "stamp[ms]=1,x=east". Each gives a title to one column, which is found
 * by its number or by its present title. The other columns keep their titles.
 *   - The columns alone, such as "2,3,4". They are assigned the command's usual titles, in order.
 *   - Titles, such as "-,t,x,y,z". They replace the header, or pick columns from it.
 * The title "-" makes the reader skip a column. */
#ifndef CLIENT_FORMATS_TABLES_COLUMNS_OPTION_H
#define CLIENT_FORMATS_TABLES_COLUMNS_OPTION_H

#include "client/formats/tables/header.h"

typedef struct table_columns_option {
    table_header names;       /* the left side of each assignment; empty in the other two forms */
    table_header columns;     /* the right sides, or the plain entries */
    const char *usual;        /* the command's usual titles, as words */
    const char *numbers_help; /* ends the message for a wrong list of numbers */
    bool by_number;           /* every column is given by its number */
    bool is_header;           /* the entries by themselves make a complete header */
} table_columns_option;

/* Returns false after setting `rows->error`. */
bool table_columns_parse(table_columns_option *option, const char *text, table_rows *rows);

/* Returns the column that an entry refers to, or TABLE_NO_COLUMN if there is none or several. */
size_t table_columns_find(const table_title *entry, const table_header *header);
/* Returns the first entry that table_columns_find does not find, or NULL. */
const table_title *table_columns_first_missing(const table_columns_option *option,
                                               const table_header *header);
bool table_columns_has_usual_count(const table_columns_option *option);
/* Returns true if the option refers to columns by title, and the header has each of them once. */
bool table_columns_are_in(const table_columns_option *option, const table_header *header);
void table_columns_free(table_columns_option *option);

#endif
