#include "client/formats/tables/pose_order.h"

#include <ctype.h>
#include <string.h>

static bool has_word_pair(const char *line, const char *first, const char *second) {
    const char *at = strcasestr(line, first);
    if (!at)
        return false;
    at += strlen(first);
    return strncasecmp(at + strspn(at, " \t,;\""), second, strlen(second)) == 0;
}

/* Handles a line that names only the rotation, or that numbers its parts. */
static bool may_be_w_first(const char *line) {
    return has_word_pair(line, "qw", "qx") || has_word_pair(line, "q1", "q2") ||
           strcasestr(line, "w i j k") || strcasestr(line, "w,i,j,k") ||
           strcasestr(line, "scalar first") || strcasestr(line, "scalar-first") ||
           strcasestr(line, " w first") || (strcasestr(line, "wxyz") && !strcasestr(line, "xyzw"));
}

bool table_mentions_other_order(const char *line) {
    static const char usual[] = "xyzxyzw";
    char seen[sizeof usual] = "       "; /* the last seven axis letters */
    bool has_all = false;
    for (const unsigned char *c = (const unsigned char *)line; *c; c++) {
        bool ends_word = !isalpha(c[1]) && c[1] != '_' && c[1] != '.';
        if (!ends_word || !strchr(usual, tolower(*c)))
            continue;
        memmove(seen, seen + 1, sizeof seen - 1);
        seen[sizeof seen - 2] = (char)tolower(*c);
        if (strcmp(seen, usual) == 0)
            return false;
        int counts[4] = {0}; /* of w, x, y and z */
        for (const char *letter = seen + strspn(seen, " "); *letter; letter++)
            counts[*letter - 'w']++;
        has_all = has_all || (counts[0] == 1 && counts[1] == 2 && counts[2] == 2 && counts[3] == 2);
    }
    return has_all || may_be_w_first(line);
}
