#include "core/base/suggest.h"

#include "core/base/assert.h"

#include <frametree/error.h>
#include <string.h>

/* How many table cells and candidates one search may visit. That takes well under a millisecond. */
enum {
    EFFORT = 200000
};

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static bool equal_ignoring_case(char a, char b) {
    return a == b || ((a ^ b) == 0x20 && (a | 0x20) >= 'a' && (a | 0x20) <= 'z');
}

/* Returns the edit distance from the wanted name to `name`, ignoring case. Swapping two
 * neighbouring letters is one edit. It stops early once it cannot beat the best so far. */
static int distance_to(name_suggestion *suggestion, const char *name, size_t length) {
    ASSERT(length <= FTREE_NAME_MAX);
    const char *wanted = suggestion->wanted;
    int rows[3][FTREE_NAME_MAX + 1];
    for (size_t j = 0; j <= length; j++)
        rows[0][j] = (int)j;
    for (size_t i = 1; i <= suggestion->length; i++) {
        int *row = rows[i % 3], *above = rows[(i - 1) % 3], *two_above = rows[(i + 1) % 3];
        int lowest = row[0] = (int)i;
        for (size_t j = 1; j <= length; j++) {
            row[j] = smaller(smaller(above[j], row[j - 1]) + 1,
                             above[j - 1] + !equal_ignoring_case(wanted[i - 1], name[j - 1]));
            if (i > 1 && j > 1 && equal_ignoring_case(wanted[i - 1], name[j - 2]) &&
                equal_ignoring_case(wanted[i - 2], name[j - 1]))
                row[j] = smaller(row[j], two_above[j - 2] + 1);
            lowest = smaller(lowest, row[j]);
        }
        suggestion->effort_left -= (long)length;
        if (lowest >= suggestion->distance)
            return lowest;
    }
    return rows[suggestion->length % 3][length];
}

/* True if `end` is the last word of `whole`, as "tool" is of "left/tool". */
static bool ends_with_word(const char *whole, size_t whole_length, const char *end, size_t length) {
    if (whole_length <= length)
        return false;
    const char *tail = whole + whole_length - length;
    return (tail[-1] == '/' || tail[-1] == '_') && memcmp(tail, end, length) == 0;
}

name_suggestion suggestion_start(const char *wanted) {
    ASSERT(strlen(wanted) <= FTREE_NAME_MAX);
    size_t length = strlen(wanted);
    int too_far = 1 + smaller((int)length / 3, 3);
    return (name_suggestion){wanted, NULL, length, too_far, EFFORT};
}

bool suggestion_consider(name_suggestion *suggestion, const char *candidate) {
    size_t length = strlen(candidate);
    size_t longer_by =
        length > suggestion->length ? length - suggestion->length : suggestion->length - length;
    int distance = longer_by < (size_t)suggestion->distance
                       ? distance_to(suggestion, candidate, length)
                       : INT32_MAX;
    if (distance < suggestion->distance) {
        suggestion->distance = distance;
        suggestion->best = candidate;
    } else if (!suggestion->best &&
               (ends_with_word(candidate, length, suggestion->wanted, suggestion->length) ||
                ends_with_word(suggestion->wanted, suggestion->length, candidate, length))) {
        suggestion->best = candidate;
    }
    suggestion->effort_left -= 10;
    return suggestion->effort_left > 0;
}
