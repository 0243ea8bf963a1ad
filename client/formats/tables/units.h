/* The units that a table may state. */
#ifndef CLIENT_FORMATS_TABLES_UNITS_H
#define CLIENT_FORMATS_TABLES_UNITS_H

#define TABLE_DEGREES_PER_RADIAN 57.29577951308232

typedef enum table_quantity {
    TABLE_LENGTH,
    TABLE_TIME,
    TABLE_ANGLE,
    TABLE_UNITLESS
} table_quantity;

typedef struct table_unit {
    table_quantity quantity;
    /* How many of this unit make a metre, a second or a radian. It is 0 for a unit that is only
     * recognised in order to refuse it. */
    double per_base;
    const char *spellings;
} table_unit;

/* Looks up the first of some lower-case words. Returns NULL if it is not a unit. */
const table_unit *table_find_unit(const char *word);
/* Like table_find_unit, for a word of free text that follows `previous`. It returns NULL for
 * metres, seconds and radians, and for a word such as "min" or "us" that probably means something
 * else. */
const table_unit *table_find_unit_in_text(const char *previous, const char *word);
/* Returns the units that can be read, as text for a message. */
const char *table_unit_choices(table_quantity quantity);

#endif
