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

/* Each of these returns false after setting `rows->error`. */
bool table_columns_parse(table_columns_option *option, const char *text, table_rows *rows);
/* `header` is empty if the table has none. The current row is the first row of data. */
bool table_columns_apply(const table_columns_option *option, table_header *header,
                         table_rows *rows);

/* Returns true if the option refers to columns by title, and the header has each of them once. */
bool table_columns_are_in(const table_columns_option *option, const table_header *header);
void table_columns_free(table_columns_option *option);

#endif
