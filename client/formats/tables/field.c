#include "client/formats/tables/field.h"

#include <string.h>
#include <strings.h>

static bool is_space(char c) {
    return c == ' ' || c == '\t';
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static char *closing_quote(char *opening) {
    char *quote = strchr(opening + 1, '"');
    while (quote && quote[1] == '"')
        quote = strchr(quote + 2, '"');
    return quote;
}

static table_field trimmed(char *start, const char *end, bool quoted) {
    while (start < end && is_space(*start))
        start++;
    while (end > start && is_space(end[-1]))
        end--;
    return (table_field){start, (size_t)(end - start), quoted};
}

char *table_field_scan(char *text, const char *separators, table_field *field) {
    while (*text == ' ' || (*text == '\t' && *separators != '\t'))
        text++;
    char *quote = *text == '"' ? closing_quote(text) : NULL;
    char *end = quote ? quote : text;
    end += strcspn(end, separators);
    *field = trimmed(text, end, false);
    if (quote && quote + 1 == field->text + field->length)
        *field = trimmed(text + 1, quote, true);
    return end;
}

bool table_field_is(table_field field, const char *word) {
    return field.length == strlen(word) && strncasecmp(field.text, word, field.length) == 0;
}

bool table_field_is_number(table_field field) {
    bool digit = false;
    for (size_t i = 0; i < field.length; i++) {
        char c = field.text[i];
        if (is_digit(c))
            digit = true;
        else if (c != '.' && c != '-' && !strchr(i == 0 ? "+," : "+,eE", c))
            return table_field_is(field, "nan") || table_field_is(field, "-nan");
    }
    return digit && field.text[field.length - 1] != ',';
}

bool table_field_is_integer(table_field field) {
    size_t sign = field.length > 0 && (*field.text == '-' || *field.text == '+');
    return field.length > sign && strspn(field.text + sign, "0123456789") >= field.length - sign;
}

bool table_is_spreadsheet_error(const char *text) {
    if (*text != '#')
        return false;
    size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    bool is_german = strncmp(text, "#NV", 3) == 0 && length == 2;
    return strncmp(text, "#N/A", 4) == 0 || is_german ||
           (length > 0 && (text[1 + length] == '!' || text[1 + length] == '?'));
}

bool table_field_starts_as_value(table_field field) {
    static const char typeset_minus[] = "\u2212";
    const char *at = field.text;
    if (strncmp(at, typeset_minus, strlen(typeset_minus)) == 0)
        at += strlen(typeset_minus);
    at += strspn(at, "+-.([");
    return at < field.text + field.length && (is_digit(*at) || table_is_spreadsheet_error(at));
}

char *table_field_string(table_field field) {
    size_t length = 0;
    for (size_t i = 0; i < field.length; i++) {
        field.text[length++] = field.text[i];
        i += field.quoted && field.text[i] == '"';
    }
    field.text[length] = '\0';
    return field.text;
}
