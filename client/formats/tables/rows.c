#include "client/formats/tables/rows.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

static void set_error(table_rows *rows, size_t line, bool fatal, const char *format,
                      va_list values) {
    rows->error.line = line;
    rows->error.fatal = fatal;
    vsnprintf(rows->error.cause, sizeof rows->error.cause, format, values);
}

bool table_bad_row(table_rows *rows, const char *format, ...) {
    va_list values;
    va_start(values, format);
    set_error(rows, rows->line.number, false, format, values);
    va_end(values);
    return false;
}

bool table_refuse(table_rows *rows, size_t line, const char *format, ...) {
    va_list values;
    va_start(values, format);
    set_error(rows, line, true, format, values);
    va_end(values);
    return false;
}

table_field table_rows_field(const table_rows *rows, size_t column) {
    return column < rows->count ? rows->fields.items[column]
                                : (table_field){.text = rows->line.text + rows->line.length};
}

static void start_row(table_rows *rows, char separator) {
    rows->separator = separator;
    rows->fields.count = rows->count = rows->numbers = 0;
}

static void add_field(table_rows *rows, table_field field) {
    if (!array_push(&rows->fields, field))
        table_refuse(rows, rows->line.number, "out of memory");
    else if (field.length > 0)
        rows->count = rows->fields.count;
    rows->numbers += table_field_is_number(field);
}

static void split(table_rows *rows, char *text, char separator) {
    const char separators[] = {separator, separator == ' ' ? '\t' : '\0', '\0'};
    start_row(rows, separator);
    do {
        table_field field;
        text = table_field_scan(text, separators, &field);
        add_field(rows, field);
    } while (*text++);
}

/* The usual separator goes first, because another one could find numbers inside a label or a note,
 * and they would be taken for the data. */
static bool split_as_usual(table_rows *rows, char *text) {
    char usual = rows->usual;
    if (!usual || (usual == ',' && rows->mark == ',') || (usual == ' ' && strchr(text, '\t')))
        return false;
    split(rows, text, usual);
    if (usual == ' ')
        return rows->numbers >= rows->wanted;
    return rows->fields.count > 1 && rows->fields.count >= rows->wanted;
}

static void split_best(table_rows *rows, char *text) {
    char best = ' ';
    size_t most = 0;
    for (const char *separator = rows->mark == ',' ? ";\t ," : ";\t, "; *separator; separator++) {
        if (*separator != ' ' && !strchr(text, *separator))
            continue;
        split(rows, text, *separator);
        if (rows->numbers >= rows->wanted || rows->count == 0)
            return;
        if (most < rows->wanted && rows->count > most) {
            most = rows->count;
            best = *separator;
        }
    }
    split(rows, text, best);
}

/* Splits a row such as "1.5, 0 0 0, 0 0 0 1 # start". Returns false unless it has only numbers. */
static bool split_mixed(table_rows *rows, char *text) {
    static const char blanks[] = " \t\v\f\"";
    start_row(rows, ' ');
    while (*(text += strspn(text, blanks)) && *text != '#') {
        size_t length = strcspn(text, " \t\v\f\",;#");
        add_field(rows, (table_field){text, length, false});
        text += length + strspn(text + length, blanks);
        text += *text == ',' || *text == ';';
    }
    return rows->count >= rows->wanted && rows->numbers == rows->count;
}

static void split_data(table_rows *rows, char *text) {
    if (!split_as_usual(rows, text))
        split_best(rows, text);
    char separator = rows->separator;
    bool may_mix = rows->mixed && rows->mark != ',' && rows->numbers < rows->count;
    if (may_mix && !split_mixed(rows, text))
        split(rows, text, separator);
}

/* Returns true for Excel's "sep=;" line, the end-of-file mark of DOS and Markdown's code fence. */
static bool read_directive(table_rows *rows, const char *text) {
    if (strncmp(text, "sep=", 4) != 0 || rows->line.length != 5)
        return strcmp(text, "\x1a") == 0 || strncmp(text, "```", 3) == 0;
    if (strchr(";,\t|", text[4]))
        rows->usual = text[4];
    return true;
}

static void read_row(table_rows *rows) {
    char *text = rows->line.text, *first = text + strspn(text, " \t");
    rows->comment = '\0';
    if (read_directive(rows, text)) {
        start_row(rows, ' ');
        return;
    }
    if (*first == '%' || (*first == '#' && !table_is_spreadsheet_error(first))) {
        rows->comment = *first;
        split_best(rows, first + strspn(first, "#%"));
        /* A row such as "%Fe,1,2,3" is data with a label. */
        if (*first == '#' || rows->numbers < 3 || isblank((unsigned char)first[strspn(first, "%")]))
            return;
        rows->comment = '\0';
    }
    split_data(rows, text);
    if (rows->count >= rows->wanted && rows->count > 1)
        rows->usual = rows->separator;
}

bool table_rows_next(table_rows *rows) {
    if (text_lines_next(rows->lines, &rows->line)) {
        read_row(rows);
        return !rows->error.fatal;
    }
    const char *failure = text_lines_error(rows->lines);
    return failure && table_refuse(rows, rows->line.number, "%s", failure);
}
