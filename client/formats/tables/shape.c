#include "client/formats/tables/shape.h"

#include "client/formats/tables/words.h"

/* R quotes its titles and its row names but not its numbers, and has no title for the row names. */
static bool has_quoted_row_name(const table_header *header, const table_rows *rows) {
    if (!header->quoted || rows->count != header->titles.count + 1 || !rows->fields.items[0].quoted)
        return false;
    for (size_t i = 1; i < rows->count; i++)
        if (!rows->fields.items[i].quoted && table_field_is_number(rows->fields.items[i]))
            return true;
    return false;
}

static size_t count_titled(const table_header *header) {
    size_t count = 0;
    for (size_t i = 0; i < header->titles.count; i++)
        count += *header->titles.items[i].text != '\0';
    return count;
}

bool table_align_header(table_header *header, const table_header *from, table_rows *rows) {
    table_header copy = *from;
    copy.titles = header->titles;
    copy.titles.count = 0;
    *header = copy;
    size_t count = has_quoted_row_name(from, rows);
    /* Extra tabs that only line the titles up make no columns. */
    bool drops_empty = rows->separator == ' ' && count_titled(from) == rows->count;
    if (!table_header_pad(header, rows, count + from->titles.count))
        return false;
    for (size_t i = 0; i < from->titles.count; i++)
        if (!drops_empty || *from->titles.items[i].text)
            header->titles.items[count++] = from->titles.items[i];
    header->titles.count = count;
    return true;
}

bool table_check_row_name(const table_header *header, table_rows *rows) {
    table_field first = table_rows_field(rows, 0);
    if (!header->line || rows->count != header->titles.count + 1 ||
        (table_field_is_number(first) && !table_field_is_integer(first)))
        return true;
    for (size_t i = 0; i < header->titles.count; i++)
        if (header->titles.items[i].numeric && !table_field_is_number(rows->fields.items[i + 1]))
            return true;
    return table_bad_row(rows,
                         "it has %zu columns, but the header has %zu, so the first may be a row "
                         "name; give --columns with numbers%s",
                         rows->count, header->titles.count,
                         rows->separator == ',' ? ", or --decimal-comma" : "");
}

bool table_check_not_total(table_rows *rows) {
    if (rows->numbers == rows->count)
        return true;
    const table_field *label = rows->fields.items;
    while (label->length == 0)
        label++;
    char words[32];
    words_from_text(label->text, label->length, words, sizeof words);
    if (!*words ||
        !words_contain_all("total totals subtotal grand sum summe gesamt gesamtergebnis", words))
        return true;
    return table_bad_row(rows, "it is a row of totals, not data; remove it, or put '# ' before it");
}

bool table_wrong_width(const table_header *header, table_rows *rows, size_t width) {
    return table_bad_row(rows, "it has %zu column%s, but the %s has %zu", rows->count,
                         rows->count == 1 ? "" : "s", header->line ? "header" : "first row", width);
}
