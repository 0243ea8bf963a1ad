#include "client/formats/tables/rotation.h"

#include "client/formats/tables/words.h"

#include <string.h>

/* This applies to the dot products of the columns. It allows matrices with four decimals. */
#define ORTHOGONALITY_TOLERANCE 1e-3

/* Finds the one column whose title ends with the first of `word`. */
static table_search find_word(const table_header *header, const char *word, size_t at[2]) {
    table_search result = TABLE_MISSING;
    for (size_t i = 0; i < header->titles.count; i++) {
        const table_title *title = &header->titles.items[i];
        const char *last = words_last(title->name);
        size_t length = strcspn(word, " ");
        if (strncmp(last, word, length) != 0 || last[length] ||
            words_contain_any("std sigma var cov err error rate vel delta", title->name))
            continue;
        if (result == TABLE_MISSING || title->chosen > header->titles.items[at[0]].chosen) {
            at[0] = i;
            result = TABLE_FOUND;
        } else if (title->chosen == header->titles.items[at[0]].chosen) {
            at[1] = i;
            result = TABLE_AMBIGUOUS;
        }
    }
    return result;
}

static table_search find_words(const table_header *header, const char *words, size_t *at) {
    for (size_t i = 0; *words; words = words_next(words), i++) {
        size_t found[2] = {0};
        table_search result = find_word(header, words, found);
        if (result != TABLE_FOUND) {
            memcpy(at, found, sizeof found);
            return result;
        }
        at[i] = found[0];
    }
    return TABLE_FOUND;
}

table_search table_find_rotation(const table_header *header, table_rotation *rotation) {
    table_rotation forms[] = {
        {.form = TABLE_QUATERNION}, {.form = TABLE_MATRIX}, {.form = TABLE_RPY}};
    const table_search found[] = {
        table_find_quaternion(header, forms[0].at),
        find_words(header, "r11 r12 r13 r21 r22 r23 r31 r32 r33", forms[1].at),
        find_words(header, "roll pitch yaw", forms[2].at)};
    for (int chosen = 1; chosen >= 0; chosen--) {
        for (size_t i = 0; i < sizeof found / sizeof *found; i++) {
            if (found[i] != TABLE_MISSING &&
                header->titles.items[forms[i].at[0]].chosen == chosen) {
                *rotation = forms[i];
                return found[i];
            }
        }
    }
    return TABLE_MISSING;
}

bool table_use_rotation(table *self, table_rotation *rotation) {
    table_quantity quantity = rotation->form == TABLE_RPY ? TABLE_ANGLE : TABLE_UNITLESS;
    for (size_t i = 0; i < rotation->form; i++) {
        const table_title *title = table_title_at(self, rotation->at[i]);
        /* Files have these angles in degrees about as often as in radians. */
        if (quantity == TABLE_ANGLE && !*title->unit)
            return table_refuse(
                &self->rows, table_header_line(self),
                "the column '%s' does not say rad or deg; state the unit in the "
                "header, or as in --columns 'roll[deg]=%zu,pitch[deg]=%zu,yaw[deg]=%zu'",
                title->text, rotation->at[0] + 1, rotation->at[1] + 1, rotation->at[2] + 1);
        if (!table_use_column(self, rotation->at[i], quantity, &rotation->columns[i]))
            return false;
    }
    return true;
}

bool table_read_rotation(table *self, const table_rotation *rotation, ftree_quat *result) {
    double n[TABLE_MATRIX] = {0};
    for (size_t i = 0; i < rotation->form; i++)
        if (!table_read_column(self, rotation->columns[i], &n[i]))
            return false;
    if (rotation->form != TABLE_MATRIX) {
        *result = rotation->form == TABLE_RPY ? ftree_quat_from_rpy(n[0], n[1], n[2])
                                              : (ftree_quat){n[0], n[1], n[2], n[3]};
        return true;
    }
    ftree_mat3 matrix;
    memcpy(matrix.m, n, sizeof matrix.m);
    return ftree_mat3_to_quat(matrix, ORTHOGONALITY_TOLERANCE, result) ||
           table_bad_row(&self->rows, "its 3 x 3 matrix is not a rotation");
}
