#include "client/apps/cli/rows.h"

#include "client/formats/text/number.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum {
    MAX_QUOTED = 60 /* bytes of a field that a message repeats */
};

const cli_option cli_row_options[] = {
    {.name = "decimal-comma", .help = "in the rows, 1,234 is a fraction"},
    {0},
};

int cli_rows_open(cli_rows *rows, const cli_args *args, const char *path, size_t wanted) {
    bool standard = strcmp(path, "-") == 0;
    *rows = (cli_rows){.name = standard ? "standard input" : path,
                       .mark = cli_has(args, "decimal-comma") ? ',' : 0,
                       .wanted = wanted,
                       .fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC)};
    if (rows->fd < 0)
        return cli_fail("cannot open %s: %s", path, strerror(errno));
    rows->lines = text_lines_open_fd(rows->fd);
    return rows->lines ? CLI_DONE : cli_rows_close(rows, cli_fail("out of memory"));
}

int cli_rows_close(cli_rows *rows, int code) {
    if (code == CLI_DONE && text_lines_error(rows->lines))
        code = cli_rows_fail(rows, "%s", text_lines_error(rows->lines));
    text_lines_close(rows->lines);
    free(rows->fields);
    if (rows->fd != STDIN_FILENO)
        close(rows->fd);
    return code;
}

int cli_rows_fail(const cli_rows *rows, const char *format, ...) {
    char cause[512];
    va_list values;
    va_start(values, format);
    vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    return cli_fail("%s, line %zu: %s", rows->name, rows->line.number, cause);
}

int cli_rows_report(const cli_rows *rows, const ftree_error *error) {
    return cli_report_at(error, "%s, line %zu", rows->name, rows->line.number);
}

/* ---- Splitting ---- */

static bool is_space(char c) {
    return c == ' ' || c == '\t';
}

static bool looks_like_number(cli_field field) {
    bool digit = false;
    for (size_t i = 0; i < field.length; i++) {
        char c = field.text[i];
        if (c >= '0' && c <= '9')
            digit = true;
        else if (!strchr(i == 0 ? "+-.," : "+-.,eE", c))
            return cli_field_is(field, "nan") || cli_field_is(field, "-nan");
    }
    return digit && field.text[field.length - 1] != ',';
}

static char *closing_quote(char *opening) {
    char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

/* Returns where the field ends: at a separator, or at the end of the line. */
static char *scan_field(char *at, char separator, cli_field *field) {
    at += strspn(at, separator == '\t' ? " " : " \t");
    char *quote = *at == '"' ? closing_quote(at) : NULL;
    char *end = quote ? quote : at;
    while (*end && *end != separator && !(separator == ' ' && *end == '\t'))
        end++;
    char *last = end;
    while (last > at && is_space(last[-1]))
        last--;
    if (quote && quote + 1 == last) {
        at += 1 + strspn(at + 1, " \t");
        for (last = quote; last > at && is_space(last[-1]);)
            last--;
    }
    *field = (cli_field){at, (size_t)(last - at)};
    return end;
}

static void split(cli_rows *rows, char *text, char separator) {
    rows->separator = separator;
    rows->count = rows->numbers = 0;
    for (size_t i = 0; *text; i++) {
        rows->fields = cli_grow(rows->fields, i, &rows->capacity, sizeof *rows->fields);
        text = scan_field(text, separator, &rows->fields[i]);
        text += *text != '\0';
        if (rows->fields[i].length > 0)
            rows->count = i + 1;
        rows->numbers += looks_like_number(rows->fields[i]);
    }
}

/* Another separator could find numbers in a label or a note, and they would pass for the data. */
static bool split_as_usual(cli_rows *rows, char *text) {
    char usual = rows->usual;
    if (!usual || (usual == ',' && rows->mark == ',') || (usual == ' ' && strchr(text, '\t')))
        return false;
    split(rows, text, usual);
    if (usual == ' ')
        return rows->numbers >= rows->wanted;
    size_t separators = 0;
    for (const char *at = text; (at = strchr(at, usual)); at++)
        separators++;
    return separators > 0 && separators + 1 >= rows->wanted;
}

static void split_best(cli_rows *rows, char *text) {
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

/* "#N/A", "#DIV/0!" and their kin stand where a value should be, so they start no comment. */
static bool is_spreadsheet_error(const char *text) {
    size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) == 0 ||
           (length > 0 && (text[1 + length] == '!' || text[1 + length] == '?'));
}

bool cli_rows_next(cli_rows *rows) {
    if ((!text_lines_ready(rows->lines) || ferror(stdout)) && !cli_flush())
        return false;
    if (!text_lines_next(rows->lines, &rows->line))
        return false;
    char *text = rows->line.text, *first = text + strspn(text, " \t");
    /* Excel's note of its separator, and the end-of-file mark of DOS. */
    bool notice =
        (rows->line.length == 5 && strncmp(text, "sep=", 4) == 0) || strcmp(text, "\x1a") == 0;
    bool hash = *first == '#' && !is_spreadsheet_error(first);
    rows->comment = hash || notice;
    if (rows->comment || !split_as_usual(rows, text))
        split_best(rows, hash ? first + 1 : text);
    if (!rows->comment && rows->count >= rows->wanted && rows->count > 1)
        rows->usual = rows->separator;
    return true;
}

/* ---- Reading fields ---- */

/* True for "1,234", which in English is a whole number. */
static bool could_be_thousands(cli_field field, const char *comma) {
    const char *digits = field.text + (*field.text == '-' || *field.text == '+');
    return *digits != '0' && comma > digits && comma - digits <= 3 &&
           field.text + field.length - comma == 4 && strspn(comma + 1, "0123456789") == 3;
}

static bool refuse(const cli_rows *rows, cli_field field, const char *cause) {
    bool cut = field.length > MAX_QUOTED;
    cli_rows_fail(rows, "'%.*s%s' %s", cut ? MAX_QUOTED : (int)field.length, field.text,
                  cut ? "..." : "", cause);
    return false;
}

/* A typeset minus sign or a no-break space looks right on the screen. */
static bool refuse_value(const cli_rows *rows, cli_field field, const char *cause) {
    for (size_t i = 0; i < field.length; i++)
        if ((unsigned char)field.text[i] >= 0x80)
            return refuse(rows, field, "is not a number: it has a character that is not ASCII");
    return refuse(rows, field, cause);
}

/* Turns a decimal comma into a point, in place. A file keeps to one mark. */
static bool settle_mark(cli_rows *rows, cli_field field) {
    char *comma = memchr(field.text, ',', field.length);
    bool point = memchr(field.text, '.', field.length) != NULL;
    if ((!comma && !point) || !looks_like_number(field))
        return true;
    if (comma && (point || comma != memrchr(field.text, ',', field.length)))
        return refuse(rows, field, "is not a number; leave out the marks between thousands");
    if (rows->mark == (comma ? '.' : ','))
        return refuse(rows, field,
                      comma ? "has a comma, but the file's decimal mark is a point"
                            : "has a point, but the file's decimal mark is a comma");
    if (comma && !rows->mark && could_be_thousands(field, comma))
        return refuse(rows, field,
                      "may be a fraction or thousands; for a fraction, give --decimal-comma");
    rows->mark = comma ? ',' : '.';
    if (comma)
        *comma = '.';
    return true;
}

bool cli_rows_number(cli_rows *rows, cli_field field, bool allow_nan, double *number) {
    return settle_mark(rows, field) && ((allow_nan ? text_parse_number_or_nan : text_parse_number)(
                                            field.text, field.length, number) ||
                                        refuse_value(rows, field, "is not a finite number"));
}

bool cli_rows_instant(cli_rows *rows, cli_field field, ftree_time *instant) {
    return settle_mark(rows, field) &&
           (text_parse_seconds(field.text, field.length, instant) ||
            refuse_value(rows, field, "is not a time in decimal seconds (not nanoseconds)"));
}

char *cli_field_string(cli_field field) {
    bool quoted = field.text[field.length] == '"';
    size_t length = 0;
    for (size_t i = 0; i < field.length; i++) {
        field.text[length++] = field.text[i];
        i += quoted && field.text[i] == '"';
    }
    field.text[length] = '\0';
    return field.text;
}

bool cli_field_starts_as_value(cli_field field) {
    static const char typeset_minus[] = "\u2212";
    const char *at = field.text;
    if (strncmp(at, typeset_minus, strlen(typeset_minus)) == 0)
        at += strlen(typeset_minus);
    at += strspn(at, "+-.([");
    return at < field.text + field.length &&
           ((*at >= '0' && *at <= '9') || (*at == '#' && is_spreadsheet_error(at)));
}

bool cli_field_is(cli_field field, const char *word) {
    return field.length == strlen(word) && strncasecmp(field.text, word, field.length) == 0;
}

bool cli_field_is_stamp(cli_field field) {
    return cli_field_is(field, "stamp") || cli_field_is(field, "time") ||
           cli_field_is(field, "timestamp") || cli_field_is(field, "t");
}

size_t cli_rows_find_stamp(const cli_rows *rows) {
    size_t column = 0;
    while (column < rows->count && !cli_field_is_stamp(rows->fields[column]))
        column++;
    return column;
}
