/* The title of one column, split into a name and a unit. */
#ifndef CLIENT_FORMATS_TABLES_TITLE_H
#define CLIENT_FORMATS_TABLES_TITLE_H

#include "client/formats/tables/units.h"

#include <stdbool.h>
#include <stddef.h>

enum {
    TABLE_TITLE_SIZE = 288, /* room for the longest name of a joint, with a unit */
    TABLE_UNIT_SIZE = 24
};

typedef struct table_title {
    char text[TABLE_TITLE_SIZE]; /* as written, such as "Pose.X (mm)" */
    size_t name_length;          /* of the part of `text` before the unit */
    char name[TABLE_TITLE_SIZE]; /* that part as words (see words.h), such as "pose x" */
    char unit[TABLE_UNIT_SIZE];  /* in lower case; empty if none is stated */
    bool chosen;                 /* the title comes from --columns */
    bool numeric;                /* a number is read from this column */
} table_title;

/* The unit may be written as in "x (mm)", "x [mm]", "x_mm", "x/mm" or "x in mm". Anything in
 * brackets counts as a unit. In the other forms, only a known unit does. */
void table_title_parse(table_title *title, const char *text, size_t length);
/* Reads a field of a row of units, such as "mm" or "[mm]". "-" and "1" give an empty unit. */
void table_unit_parse(char unit[TABLE_UNIT_SIZE], const char *text, size_t length);
/* Returns NULL if the title states no unit, or an unknown one. */
const table_unit *table_title_unit(const table_title *title);

/* Returns true for a title such as "id" or "index", and for the empty title that pandas writes. */
bool table_title_is_index(const table_title *title);

#endif
