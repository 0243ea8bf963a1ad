#include "client/formats/tables/columns_apply.h"

#include "client/formats/tables/words.h"

#include <stdlib.h>
#include <string.h>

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
        columns[i] = table_columns_find(&option->columns.titles.items[i], header);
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
        is_reordered |= table_columns_find(&entries->titles.items[i], header) != i;
    if (is_reordered)
        return table_refuse(rows, header->line,
                            "it has the titles of --columns in another order; to override it, give "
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
    const table_title *missing = table_columns_first_missing(option, header);
    size_t count = option->columns.titles.count;
    bool is_assigned = option->names.titles.count > 0;
    /* The titles of a pose say which part each column is, whatever their order. Up to three entries
     * are always taken in order, so that "y,x,z" swaps two axes. */
    bool is_usual =
        !is_assigned && table_columns_has_usual_count(option) && (count <= 3 || !option->is_header);
    if (!missing && (is_assigned || is_usual))
        return assign(option, is_usual ? option->usual : "", header, rows);
    if (!missing)
        return (count < header->titles.count ? pick : replace)(option, header, rows);
    if (is_assigned || !option->is_header || (is_usual && header->line))
        return table_refuse(
            rows, rows->line.number,
            "no header above this row has each title of --columns exactly once: see '%s'",
            missing->text);
    return replace(option, header, rows);
}
