#include "client/formats/tables/axes.h"

#include "client/formats/tables/words.h"

#include <stdio.h>
#include <string.h>

#define POSITION_WORDS "p t pos position translation trans loc location point coord coordinate"
/* These mean a rotation only where no word means a position: "p_RS_R_x" is a position. */
#define ROTATION_LETTERS "r o"
#define ROTATION_WORDS "q quat quaternion orientation ori rot rotation att attitude euler angle"
#define OTHER_WORDS                                                                                \
    "v vel velocity speed twist linear angular acc accel acceleration gyro omega mag bias force "  \
    "torque normal scale size std stddev sd sigma var variance cov covariance err error delta"

enum {
    MAX_GROUPS = 256, /* bounds the time of a search; a header with more is ambiguous */
    CHOSEN_RANK = 8
};

typedef struct component {
    char axis; /* one of "xyzwijk", or 0 */
    char stem[TABLE_TITLE_SIZE];
} component;

static component parse_component(const table_title *title) {
    const char *name = title->name, *last = words_last(name);
    size_t length = strlen(name);
    component result = {0};
    if (length == 0)
        return result;
    snprintf(result.stem, sizeof result.stem, "%.*s", (int)length - 1, name);
    const char *prefix = words_last(result.stem);
    if (strchr("xyzwijk", name[length - 1]) &&
        (!last[1] ||
         words_contain(POSITION_WORDS " " ROTATION_LETTERS " " ROTATION_WORDS " " OTHER_WORDS,
                       prefix))) {
        result.axis = name[length - 1];
        if (!last[1] && length > 1)
            result.stem[length - 2] = '\0';
    } else if (strchr("xyzw", *name) && name[1] == ' ') {
        result.axis = *name;
        snprintf(result.stem, sizeof result.stem, "%s", name + 2);
    } else if (strchr("xyz", *name) && words_contain("pos position coord", name + 1)) {
        result.axis = *name;
        snprintf(result.stem, sizeof result.stem, "%s", name + 1);
    }
    return result;
}

char table_title_axis(const table_title *title) {
    char axis = parse_component(title).axis;
    return (char)(axis >= 'i' && axis <= 'k' ? axis - 'i' + 'x' : axis);
}

/* Finds the column of each axis in the group of `stem`. A title from --columns hides the others. */
static table_search find_group(const table_header *header, const char *stem, const char *axes,
                               size_t *at) {
    size_t count = strlen(axes), rivals[4] = {0};
    for (size_t i = 0; i < count; i++)
        at[i] = rivals[i] = TABLE_NO_COLUMN;
    for (size_t column = 0; column < header->titles.count; column++) {
        const table_title *title = &header->titles.items[column];
        component next = parse_component(title);
        const char *axis = next.axis ? strchr(axes, next.axis) : NULL;
        if (!axis || strcmp(next.stem, stem) != 0)
            continue;
        size_t i = (size_t)(axis - axes);
        if (at[i] == TABLE_NO_COLUMN || title->chosen > header->titles.items[at[i]].chosen) {
            at[i] = column;
            rivals[i] = TABLE_NO_COLUMN;
        } else if (title->chosen == header->titles.items[at[i]].chosen) {
            rivals[i] = column;
        }
    }
    for (size_t i = 0; i < count; i++)
        if (at[i] == TABLE_NO_COLUMN)
            return TABLE_MISSING;
    for (size_t i = 0; i < count; i++) {
        if (rivals[i] != TABLE_NO_COLUMN) {
            at[0] = at[i];
            at[1] = rivals[i];
            return TABLE_AMBIGUOUS;
        }
    }
    return TABLE_FOUND;
}

/* Each rank function returns 0 for a stem that does not qualify. */
static int position_rank(const char *stem) {
    if (words_contain_any(OTHER_WORDS " " ROTATION_WORDS, stem))
        return 0;
    if (words_contain_any(POSITION_WORDS, stem))
        return 3;
    return !*stem ? 4 : words_contain_any(ROTATION_LETTERS, stem) ? 0 : 2;
}

static int vector_rank(const char *stem) {
    int rank = position_rank(stem);
    return rank ? rank : 1;
}

static int quaternion_rank(const char *stem) {
    if (words_contain_any(OTHER_WORDS, stem))
        return 0;
    return words_contain_any(ROTATION_WORDS " " ROTATION_LETTERS, stem) ? 2 : 1;
}

/* Finds the group with the highest rank. The first of `axes` is the one to look for first. */
static table_search find_best(const table_header *header, const char *axes,
                              int (*rank_of)(const char *stem), size_t *at) {
    table_search result = TABLE_MISSING;
    int best = 0, groups = 0;
    size_t previous = 0;
    for (size_t column = 0; column < header->titles.count; column++) {
        component first = parse_component(&header->titles.items[column]);
        int rank = first.axis == *axes ? rank_of(first.stem) : 0;
        size_t group[4] = {0};
        if (rank > 0 && ++groups > MAX_GROUPS) {
            at[0] = previous;
            at[1] = column;
            return TABLE_AMBIGUOUS;
        }
        previous = rank > 0 ? column : previous;
        table_search found = rank ? find_group(header, first.stem, axes, group) : TABLE_MISSING;
        rank += header->titles.items[column].chosen ? CHOSEN_RANK : 0;
        if (found != TABLE_MISSING && rank > best) {
            memcpy(at, group, strlen(axes) * sizeof *at);
            result = found;
            best = rank;
        } else if (found != TABLE_MISSING && rank == best && result == TABLE_FOUND) {
            at[1] = column;
            result = TABLE_AMBIGUOUS;
        }
    }
    return result;
}

table_search table_find_position(const table_header *header, bool any_vector, size_t at[3]) {
    return find_best(header, "xyz", any_vector ? vector_rank : position_rank, at);
}

table_search table_find_quaternion(const table_header *header, size_t at[4]) {
    table_search found = find_best(header, "ijkw", quaternion_rank, at);
    return found == TABLE_MISSING ? find_best(header, "xyzw", quaternion_rank, at) : found;
}
