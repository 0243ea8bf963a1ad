#include "client/formats/tables/title.h"

#include "client/formats/tables/words.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static size_t trim_end(const char *text, size_t length, const char *unwanted) {
    while (length > 0 && strchr(unwanted, text[length - 1]))
        length--;
    return length;
}

void table_unit_parse(char unit[TABLE_UNIT_SIZE], const char *text, size_t length) {
    length = trim_end(text, length, ")] ");
    for (; length > 0 && strchr("([ ", *text); length--)
        text++;
    size_t skipped = length > 3 && strncasecmp(text, "in ", 3) == 0 ? 3 : 0;
    snprintf(unit, TABLE_UNIT_SIZE, "%.*s", (int)(length - skipped), text + skipped);
    for (char *c = unit; *c; c++)
        *c = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    /* The name of a clock, as in "time (UTC)", is not a unit. */
    if (!strchr(unit, ' ') && words_contain("- 1 utc gps unix posix epoch", unit))
        *unit = '\0';
}

const table_unit *table_title_unit(const table_title *title) {
    return strchr(title->unit, ' ') ? NULL : table_find_unit(title->unit);
}

/* Reads the unit of "x (mm)". A number in brackets, as in "q[0]", is part of the name. */
static bool take_bracketed_unit(table_title *title) {
    const char *text = title->text;
    size_t length = title->name_length;
    if (length == 0 || !strchr(")]", text[length - 1]))
        return false;
    const char *open = memrchr(text, text[length - 1] == ')' ? '(' : '[', length);
    if (!open || (isdigit((unsigned char)open[1]) && open > text && open[-1] != ' ' &&
                  open + 1 + strspn(open + 1, "0123456789") == text + length - 1))
        return false;
    table_unit_parse(title->unit, open, (size_t)(text + length - open));
    title->name_length = trim_end(text, (size_t)(open - text), " _");
    return true;
}

/* Reads the unit of "x_mm", "timeMs" or "x in mm". A title such as "msec" is a unit alone. */
static void take_suffix_unit(table_title *title) {
    const char *last = words_last(title->name);
    if (*last && strchr("xyz", *last) && words_contain("mm cm", last + 1))
        last++;
    const table_unit *unit = table_find_unit(last);
    /* R turns "x (mm)" into "x..mm.", and MATLAB into "x_mm_". */
    size_t length = strlen(last), end = trim_end(title->text, title->name_length, " _.}>)]*:'\"");
    if (!unit || end < length || strncasecmp(title->text + end - length, last, length) != 0 ||
        (last == title->name && (unit->quantity != TABLE_TIME || length < 2)))
        return;
    /* In "x_s", the letter names a frame. */
    if (unit->quantity == TABLE_TIME && strlen(title->name) == 3 && strchr("xyz", *title->name))
        return;
    table_unit_parse(title->unit, last, length);
    end = trim_end(title->text, end - length, " _-./,{<([");
    if (end > 3 && strchr(" _", title->text[end - 3]) &&
        strncasecmp(title->text + end - 2, "in", 2) == 0)
        end -= 3;
    title->name_length = end;
}

/* Replaces no-break spaces and full-width brackets with their ASCII forms. */
static void simplify_punctuation(char *text) {
    static const struct {
        const char *from;
        char to;
    } forms[] = {{"\u00a0", ' '}, {"\u202f", ' '}, {"\uff08", '('},
                 {"\uff09", ')'}, {"\uff3b", '['}, {"\uff3d", ']'}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        for (char *at; (at = strstr(text, forms[i].from));) {
            const char *rest = at + strlen(forms[i].from);
            *at = forms[i].to;
            memmove(at + 1, rest, strlen(rest) + 1);
        }
    }
}

void table_title_parse(table_title *title, const char *text, size_t length) {
    *title = (table_title){0};
    memcpy(title->text, text, length < TABLE_TITLE_SIZE ? length : TABLE_TITLE_SIZE - 1);
    simplify_punctuation(title->text);
    title->name_length = trim_end(title->text, strlen(title->text), " ,;");
    if (!take_bracketed_unit(title)) {
        words_from_text(title->text, title->name_length, title->name, sizeof title->name);
        take_suffix_unit(title);
    }
    words_from_text(title->text, title->name_length, title->name, sizeof title->name);
}

bool table_title_is_index(const table_title *title) {
    return !*title->unit &&
           words_contain_all("id index idx i n no nr num number seq row frame unnamed 0",
                             title->name);
}
