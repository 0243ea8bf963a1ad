/* One field of a row. */
#ifndef CLIENT_FORMATS_TABLES_FIELD_H
#define CLIENT_FORMATS_TABLES_FIELD_H

#include <stdbool.h>
#include <stddef.h>

/* A span of the line, without the white space and the quotes around it. */
typedef struct table_field {
    char *text;
    size_t length;
    bool quoted;
} table_field;

/* Reads the field that starts at `text`, and returns where it ends: at one of `separators`, or at
 * the end of the line. */
char *table_field_scan(char *text, const char *separators, table_field *field);

/* Ignores letter case. */
bool table_field_is(table_field field, const char *word);
/* Returns true if the field has only the characters of a number, with either decimal mark. */
bool table_field_is_number(table_field field);
bool table_field_is_integer(table_field field);
/* Returns true for what was meant as a number, even if it cannot be read: "1.0m", "#N/A". */
bool table_field_starts_as_value(table_field field);
/* Returns true if the text starts with "#N/A", "#DIV/0!" or a similar error of a spreadsheet. */
bool table_is_spreadsheet_error(const char *text);

/* Terminates the field in place and undoubles its quotes. This damages the line, but not the
 * line's other fields. */
char *table_field_string(table_field field);

#endif
