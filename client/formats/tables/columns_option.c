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

static bool has_usual_count(const table_columns_option *option) {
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
    if (names == 0 && numbers > 0 && !(option->by_number && has_usual_count(option)))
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

static size_t find_column(const table_title *entry, const table_header *header) {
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

static const table_title *first_missing(const table_columns_option *option,
                                        const table_header *header) {
    for (size_t i = 0; i < option->columns.titles.count; i++)
        if (find_column(&option->columns.titles.items[i], header) == TABLE_NO_COLUMN)
            return &option->columns.titles.items[i];
    return NULL;
}

bool table_columns_are_in(const table_columns_option *option, const table_header *header) {
    return option->columns.titles.count > 0 && !option->by_number && !first_missing(option, header);
}

/* The column keeps its unit unless the option states one. */
static void retitle(table_title *title, table_title name, const table_title *entry) {
    if (!*name.unit && strcmp(name.text, "-") != 0)
        memcpy(name.unit, *entry->unit ? entry->unit : title->unit, sizeof name.unit);
    *title = name;
    title->chosen = true;
}

/* Gives each entry's column a title: its assigned name, a usual title, or else the entry itself. */
static bool assign(const table_columns_option *option, const char *usual, table_header *header,
                   table_rows *rows) {
    size_t count = option->columns.titles.count;
    size_t *columns = calloc(count, sizeof *columns);
    if (!columns)
        return table_refuse(rows, rows->line.number, "out of memory");
    for (size_t i = 0; i < count; i++)
        columns[i] = find_column(&option->columns.titles.items[i], header);
    bool done = table_header_pad(header, rows, header->line ? 0 : rows->count);
    for (size_t i = 0; done && i < count; i++, usual = words_next(usual)) {
        const table_title *entry = &option->columns.titles.items[i];
        table_title name = option->names.titles.count ? option->names.titles.items[i] : *entry;
        if (*usual)
            table_title_parse(&name, usual, strcspn(usual, " "));
        done = table_header_pad(header, rows, columns[i] + 1);
        if (done && header->titles.items[columns[i]].chosen)
            done = table_refuse(rows, rows->line.number, "--columns gives column %zu twice",
                                columns[i] + 1);
        if (done)
            retitle(&header->titles.items[columns[i]], name, entry);
    }
    free(columns);
    return done;
}

static bool pick(const table_columns_option *option, table_header *header, table_rows *rows) {
    if (!assign(option, "", header, rows))
        return false;
    for (size_t i = 0; i < header->titles.count; i++)
        if (!header->titles.items[i].chosen)
            header->titles.items[i] = (table_title){.text = "-", .chosen = true};
    return true;
}

static bool replace(const table_columns_option *option, table_header *header, table_rows *rows) {
    const table_header *entries = &option->columns;
    bool is_reordered = false;
    for (size_t i = 0; table_columns_are_in(option, header) && i < entries->titles.count; i++)
        is_reordered |= find_column(&entries->titles.items[i], header) != i;
    if (is_reordered)
        return table_refuse(rows, header->line,
                            "it has the titles of --columns in another order; to overrule it, give "
                            "NAME=NUMBER pairs");
    if (!table_header_fits(entries, rows))
        return table_bad_row(rows, "it has %zu columns, but --columns names %zu", rows->count,
                             entries->titles.count);
    if (header->titles.count != entries->titles.count)
        header->titles.count = 0;
    if (!table_header_pad(header, rows, entries->titles.count))
        return false;
    for (size_t i = 0; i < entries->titles.count; i++)
        retitle(&header->titles.items[i], entries->titles.items[i], &entries->titles.items[i]);
    return true;
}

bool table_columns_apply(const table_columns_option *option, table_header *header,
                         table_rows *rows) {
    const table_title *missing = first_missing(option, header);
    size_t count = option->columns.titles.count;
    bool is_assigned = option->names.titles.count > 0;
    /* The titles of a pose say which part each column is, whatever their order. Up to three entries
     * are always taken in order, so that "y,x,z" swaps two axes. */
    bool is_usual = !is_assigned && has_usual_count(option) && (count <= 3 || !option->is_header);
    if (!missing && (is_assigned || is_usual))
        return assign(option, is_usual ? option->usual : "", header, rows);
    if (!missing)
        return (count < header->titles.count ? pick : replace)(option, header, rows);
    if (is_assigned || !option->is_header || (is_usual && header->line))
        return table_refuse(rows, rows->line.number,
                            "no header above this row has each title of --columns once: see '%s'",
                            missing->text);
    return replace(option, header, rows);
}
