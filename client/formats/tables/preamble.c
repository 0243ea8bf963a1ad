#include "client/formats/tables/preamble.h"

#include "client/formats/tables/words.h"

#include <stdlib.h>
#include <string.h>

/* Of two lines with the same rank, the later one is closer to the data and wins. */
static bool outranks(int rank, const table_header *header, int other_rank,
                     const table_header *other) {
    return rank != other_rank ? rank > other_rank : header->line > other->line;
}

static int likeness(const table_header *header) {
    return header->line ? 2 * (int)header->match + !header->comment : -1;
}

void table_preamble_add(table_preamble *preamble, table_header *header) {
    table_header *worst = preamble->candidates;
    for (table_header *next = worst; next < preamble->candidates + TABLE_CANDIDATES; next++)
        if (outranks(likeness(worst), worst, likeness(next), next))
            worst = next;
    table_header spare = *worst;
    *worst = *header;
    *header = spare;
    preamble->last = worst;
    preamble->has_header |= worst->match == TABLE_MATCH_COMPLETE && !worst->comment;
}

void table_preamble_free(table_preamble *preamble) {
    for (size_t i = 0; i < TABLE_CANDIDATES; i++)
        free(preamble->candidates[i].titles.items);
}

/* A comment is a header only if it fits the data. Otherwise it may just mention x, y and z. */
static int header_rank(const table_header *header, const table_rows *rows) {
    static const int ranks[2][3] = {{2, 4, 5}, {0, 1, 3}}; /* by comment, then by match */
    bool is_certain = !header->comment && header->match == TABLE_MATCH_COMPLETE;
    if (!header->line || !(is_certain || table_header_fits(header, rows)))
        return 0;
    return ranks[header->comment != 0][header->match];
}

/* Without `rows`, the lines are ranked by their likeness alone. */
static const table_header *highest(const table_preamble *preamble, const table_rows *rows) {
    const table_header *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < TABLE_CANDIDATES; i++) {
        const table_header *next = &preamble->candidates[i];
        int rank = rows ? header_rank(next, rows) : likeness(next);
        if (rank > 0 && (!best || outranks(rank, next, best_rank, best))) {
            best = next;
            best_rank = rank;
        }
    }
    return best;
}

const table_header *table_preamble_header(const table_preamble *preamble, const table_rows *rows) {
    return highest(preamble, rows);
}

const table_header *table_preamble_best(const table_preamble *preamble) {
    return highest(preamble, NULL);
}

/* Returns true if the words are about the columns of this quantity, and not about something else
 * such as "exposure in ms". */
static bool is_about(table_quantity quantity, const char *words) {
    static const char *const subjects[] = {
        [TABLE_LENGTH] = "x tx xyz position positions coordinate coordinates point points "
                         "translation translations length lengths",
        [TABLE_TIME] = "t time times stamp stamps timestamp timestamps",
        [TABLE_ANGLE] = "angle angles joint joints position positions"};
    return words_contain_any(subjects[quantity], words) ||
           words_contain_any("unit units all values", words) || table_find_unit(words) ||
           words_contain("in", words);
}

void table_preamble_note_units(table_preamble *preamble, const table_rows *rows) {
    char words[512];
    words_from_text(rows->line.text, rows->line.length, words, sizeof words);
    for (const char *word = words, *previous = ""; *word;
         previous = word, word = words_next(word)) {
        const table_unit *unit = table_find_unit_in_text(previous, word);
        if (unit && is_about(unit->quantity, words)) {
            table_unit_remark *remarks = preamble->remarks[unit->quantity];
            if (remarks[0].line != rows->line.number)
                remarks[1] = remarks[0];
            remarks[0].line = rows->line.number;
            table_unit_parse(remarks[0].unit, word, strcspn(word, " "));
        }
    }
}

const table_unit_remark *table_preamble_remark(const table_preamble *preamble,
                                               table_quantity quantity, size_t header_line) {
    for (int i = 0; quantity != TABLE_UNITLESS && i < 2; i++) {
        const table_unit_remark *remark = &preamble->remarks[quantity][i];
        if (remark->line && remark->line != header_line)
            return remark;
    }
    return NULL;
}
