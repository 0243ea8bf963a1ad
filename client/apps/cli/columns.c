#include "client/apps/cli/columns.h"

#include "client/formats/text/number.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

static bool are_distinct(const size_t at[3]) {
    return at[0] != at[1] && at[0] != at[2] && at[1] != at[2];
}

int cli_columns_start(const cli_args *args, cli_columns *columns) {
    *columns = (cli_columns){.at = {0, 1, 2}, .chosen = cli_has(args, "columns")};
    char *list = (char *)cli_text(args, "columns", "x,y,z");
    bool valid = true;
    int numbers = 0;
    for (int i = 0; i < 3 && valid; i++) {
        size_t length = strcspn(list, ",");
        int64_t number;
        valid = length > 0 && (list[length] == ',') == (i < 2);
        if (text_parse_integer(list, length, &number) && number > 0) {
            columns->at[i] = (size_t)number - 1;
            numbers++;
        } else {
            columns->titles[i] = (cli_field){list, length};
        }
        list += length + (i < 2 && valid);
    }
    if (!valid || numbers % 3 != 0 || !are_distinct(columns->at))
        return cli_usage(
            args, "--columns takes three titles, or three different numbers from 1, such as 2,3,4");
    return CLI_DONE;
}

/* Whether the field starts with the title, after the "//" of some scanners' files; then how many
 * bytes follow it, such as the unit in "x (m)" or "x_m". Else SIZE_MAX. */
static size_t match(cli_field field, cli_field title) {
    size_t slashes = strncmp(field.text, "//", 2) == 0 ? 2 : 0, end = slashes + title.length;
    if (field.length < end || strncasecmp(field.text + slashes, title.text, title.length) != 0)
        return SIZE_MAX;
    return field.length > end && isalnum((unsigned char)field.text[end]) ? SIZE_MAX
                                                                         : field.length - end;
}

/* "x (m) y (m) z (m)" has three columns, not six. */
static bool is_unit(const cli_rows *rows, size_t i) {
    char first = rows->fields[i].text[0];
    return rows->separator == ' ' && (first == '(' || first == '[');
}

/* As "pos_x" does with "x". */
static bool ends_with(cli_field field, cli_field title) {
    if (field.length <= title.length)
        return false;
    const char *tail = field.text + field.length - title.length;
    return !isalnum((unsigned char)tail[-1]) && strncasecmp(tail, title.text, title.length) == 0;
}

/* The one column with exactly this title, or else the one that starts with it, if none ends with
 * it: "x_std" beside "pos_x" is no coordinate. Else SIZE_MAX. */
static size_t find_title(const cli_rows *rows, cli_field title) {
    size_t found[2] = {0}, matches[2] = {0}, column = 0;
    bool has_rival = false;
    for (size_t i = 0; i < rows->count; i++) {
        size_t extra = match(rows->fields[i], title);
        if (extra != SIZE_MAX) {
            found[extra > 0] = column;
            matches[extra > 0]++;
        }
        has_rival |= extra == SIZE_MAX && ends_with(rows->fields[i], title);
        column += !is_unit(rows, i);
    }
    int best = matches[0] == 0;
    return matches[best] == 1 && !(best && has_rival) ? found[best] : SIZE_MAX;
}

static bool read_titles(cli_columns *columns, const cli_rows *rows) {
    size_t at[3];
    for (int i = 0; i < 3; i++) {
        at[i] = columns->titles[i].length ? find_title(rows, columns->titles[i]) : SIZE_MAX;
        if (at[i] == SIZE_MAX)
            return false;
    }
    if (!are_distinct(at))
        return false;
    memcpy(columns->at, at, sizeof at);
    columns->titled = true;
    columns->header_count = 0;
    for (size_t i = 0; i < rows->count; i++)
        columns->header_count += !is_unit(rows, i);
    return true;
}

static bool has_misplaced_title(const cli_columns *columns, const cli_rows *rows) {
    for (size_t i = 0; i < 3; i++) {
        size_t at = columns->titles[i].length ? find_title(rows, columns->titles[i]) : SIZE_MAX;
        if (at != SIZE_MAX && at != i)
            return true;
    }
    return false;
}

/* Taken for a header, a point that cannot be read would pass through in the wrong frame. */
static bool is_meant_as_data(const cli_rows *rows) {
    size_t values = 0;
    for (size_t i = 0; i < rows->count; i++)
        values += cli_field_starts_as_value(rows->fields[i]);
    return rows->numbers > 0 || values >= 3 || values == rows->count;
}

/* Before the data: true if the row is a header, or a title above one. */
static bool take_header(cli_columns *columns, const cli_rows *rows) {
    if (rows->comment) {
        if (!columns->header)
            read_titles(columns, rows);
        return true;
    }
    bool titled = rows->numbers < 3 && read_titles(columns, rows);
    if (!titled && (columns->header || is_meant_as_data(rows)))
        return false;
    columns->titled = titled;
    columns->misplaced = !titled && has_misplaced_title(columns, rows);
    columns->header = true;
    return true;
}

/* At the first row of data. */
static int settle(cli_columns *columns, const cli_rows *rows) {
    columns->settled = true;
    if (!columns->titles[0].length)
        return CLI_DONE;
    /* A comment is a header only if it fits the data; else it may merely speak of x, y and z. */
    if (columns->titled && (columns->header || columns->header_count == rows->count))
        return CLI_DONE;
    if (columns->chosen)
        return cli_rows_fail(rows, "no header above this row has each title of --columns once");
    bool first_three = columns->at[0] == 0 && columns->at[1] == 1 && columns->at[2] == 2;
    if (columns->misplaced || (rows->numbers > 3 && (columns->header || !first_three)))
        return cli_rows_fail(
            rows, "the header does not tell which columns are x, y and z; give --columns");
    columns->titled = false;
    for (size_t i = 0; i < 3; i++)
        columns->at[i] = i;
    return CLI_DONE;
}

static int check_count(const cli_columns *columns, const cli_rows *rows) {
    size_t needed = 0;
    for (int i = 0; i < 3; i++)
        needed = columns->at[i] >= needed ? columns->at[i] + 1 : needed;
    if (rows->count < needed)
        return cli_rows_fail(rows, "it has %zu column%s, and needs %zu", rows->count,
                             rows->count == 1 ? "" : "s", needed);
    /* Unquoted decimal commas add columns, and a blank among spaces loses one. Either could move
     * other numbers to where the coordinates should be. */
    bool split = rows->separator == ',' && rows->count > columns->header_count;
    bool shifted = rows->separator == ' ' && needed > 3 && rows->count != columns->header_count;
    if (columns->titled && (split || shifted))
        return cli_rows_fail(rows, "it has %zu columns, but the header has %zu", rows->count,
                             columns->header_count);
    if (!columns->titled && rows->separator == ',' && rows->mark == ',' && rows->numbers > 3 &&
        !strchr(rows->line.text, '"'))
        return cli_rows_fail(rows, "its commas may be decimal marks or part columns; part the "
                                   "columns with semicolons, tabs or spaces");
    return CLI_DONE;
}

/* True for "#12,1,2,3" or "#ff0000 1 2 3" where the first column is not a coordinate. Taken for a
 * comment, such a point would pass through in the wrong frame. */
static bool could_be_labelled(const cli_columns *columns, const cli_rows *rows) {
    const size_t *at = columns->at;
    return rows->comment && rows->numbers >= 3 && (columns->header || columns->chosen) &&
           at[0] > 0 && at[1] > 0 && at[2] > 0 &&
           !isblank((unsigned char)strchr(rows->line.text, '#')[1]);
}

int cli_columns_take(cli_columns *columns, const cli_rows *rows, bool *data) {
    if (could_be_labelled(columns, rows))
        return cli_rows_fail(rows, "it may be a point or a comment; put its first column in double "
                                   "quotes, or a space after the #");
    *data = rows->count > 0 && (columns->settled ? !rows->comment : !take_header(columns, rows));
    if (!*data)
        return CLI_DONE;
    if (!columns->settled && settle(columns, rows) != CLI_DONE)
        return CLI_FAILED;
    return check_count(columns, rows);
}
