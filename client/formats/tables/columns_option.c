#include "client/formats/tables/columns_option.h"

#include "client/formats/tables/words.h"
#include "client/formats/text/number.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Returns the column's index if the entry is a number from 1. */
static size_t column_number(const table_title *entry) {
    int64_t number;
    bool valid = text_parse_integer(entry->text, entry->name_length, &number) && number > 0;
    return valid ? (size_t)number - 1 : TABLE_NO_COLUMN;
}

static bool add_entry(table_header *list, const char *text, const char *end, table_rows *rows) {
    text += strspn(text, " ");
    if (text >= end)
        return table_refuse(rows, 0, "--columns has an empty entry; write - to skip a column");
    if (!table_header_pad(list, rows, list->titles.count + 1))
        return false;
    table_title_parse(&list->titles.items[list->titles.count - 1], text, (size_t)(end - text));
    return true;
}

bool table_columns_has_usual_count(const table_columns_option *option) {
    size_t count = 0;
    for (const char *word = option->usual; *word; word = words_next(word))
        count++;
    return count == option->columns.titles.count;
}

static bool check_entries(table_columns_option *option, table_rows *rows) {
    const table_title *entries = option->columns.titles.items;
    size_t count = option->columns.titles.count, names = option->names.titles.count, numbers = 0;
    for (size_t i = 0; i < count; i++) {
        numbers += column_number(&entries[i]) != TABLE_NO_COLUMN;
        for (size_t j = 0; j < i; j++)
            if (strcmp(entries[i].text, entries[j].text) == 0 && *entries[i].name)
                return table_refuse(rows, 0,
                                    "--columns has '%s' twice; its entries must be different",
                                    entries[i].text);
    }
    option->by_number = numbers == count;
    if (names > 0 && names < count)
        return table_refuse(rows, 0, "in --columns, either every entry is NAME=COLUMN, or none is");
    if (names == 0 && numbers > 0 && !(option->by_number && table_columns_has_usual_count(option)))
        return table_refuse(rows, 0, "--columns takes titles or NAME=COLUMN pairs%s",
                            option->numbers_help);
    return true;
}

bool table_columns_parse(table_columns_option *option, const char *text, table_rows *rows) {
    do {
        const char *end = text + strcspn(text, ",");
        const char *equals = memchr(text, '=', (size_t)(end - text));
        if ((equals && !add_entry(&option->names, text, equals, rows)) ||
            !add_entry(&option->columns, equals ? equals + 1 : text, end, rows))
            return false;
        text = end;
    } while (*text++);
    return check_entries(option, rows);
}

void table_columns_free(table_columns_option *option) {
    free(option->names.titles.items);
    free(option->columns.titles.items);
}

/* A higher result is a closer match, and 0 is no match. */
static int similarity(const table_title *entry, const table_title *title) {
    size_t length = strlen(entry->name);
    if (strcasecmp(entry->text, title->text) == 0)
        return 3;
    if (length == 0 || strncmp(entry->name, title->name, length) != 0)
        return 0;
    return !title->name[length] ? 2 : title->name[length] == ' ';
}

size_t table_columns_find(const table_title *entry, const table_header *header) {
    size_t found = column_number(entry);
    if (found != TABLE_NO_COLUMN)
        return found;
    int best = 0;
    for (size_t i = 0; i < header->titles.count; i++) {
        int next = similarity(entry, &header->titles.items[i]);
        if (next > 0 && next >= best) {
            found = next > best ? i : TABLE_NO_COLUMN;
            best = next;
        }
    }
    return found;
}

const table_title *table_columns_first_missing(const table_columns_option *option,
                                               const table_header *header) {
    for (size_t i = 0; i < option->columns.titles.count; i++)
        if (table_columns_find(&option->columns.titles.items[i], header) == TABLE_NO_COLUMN)
            return &option->columns.titles.items[i];
    return NULL;
}

bool table_columns_are_in(const table_columns_option *option, const table_header *header) {
    return option->columns.titles.count > 0 && !option->by_number &&
           !table_columns_first_missing(option, header);
}
