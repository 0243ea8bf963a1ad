#include "client/formats/tables/units.h"

#include "client/formats/tables/words.h"

#include <stddef.h>

/* "Micro" is written with both the micro sign and the Greek letter. */
static const table_unit units[] = {
    {TABLE_LENGTH, 1, "m meter meters metre metres"},
    {TABLE_LENGTH, 100, "cm centimeter centimeters centimetre centimetres"},
    {TABLE_LENGTH, 1000, "mm millimeter millimeters millimetre millimetres"},
    {TABLE_LENGTH, 0,
     "in inch inches ft foot feet yd yards mi miles km kilometers kilometres dm um \u00b5m \u03bcm "
     "micron microns nm px pixel pixels"},
    {TABLE_TIME, 1, "s sec secs second seconds"},
    {TABLE_TIME, 1e3, "ms msec msecs milli millis millisec millisecond milliseconds"},
    {TABLE_TIME, 1e6,
     "us \u00b5s \u03bcs \xb5s usec usecs micros microsec microsecond microseconds"},
    {TABLE_TIME, 1e9, "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds"},
    {TABLE_TIME, 0, "min mins minute minutes h hr hrs hour hours day days ticks"},
    {TABLE_ANGLE, 1, "rad rads radian radians"},
    {TABLE_ANGLE, TABLE_DEGREES_PER_RADIAN, "deg degs degree degrees \u00b0 \xb0"},
    {TABLE_ANGLE, 0, "grad gon mrad rev revs turns arcmin arcsec"},
};

const table_unit *table_find_unit(const char *word) {
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (words_contain(units[i].spellings, word))
            return &units[i];
    return NULL;
}

const table_unit *table_find_unit_in_text(const char *previous, const char *word) {
    const table_unit *unit = table_find_unit(word);
    /* A unit after a number, as in "accurate to 2 mm", says nothing about the columns. */
    if (!unit || unit->per_base == 1 || (*previous >= '0' && *previous <= '9'))
        return NULL;
    if (words_contain("in", word))
        return !*words_next(word) && words_contain("unit units", previous) ? unit : NULL;
    bool has_other_meaning = words_contain(
        "us min h mi day days foot ft px pixel pixels dm nm rev turns ticks grad", word);
    return !has_other_meaning || words_contain("in unit units", previous) ? unit : NULL;
}

const char *table_unit_choices(table_quantity quantity) {
    static const char *const choices[] = {[TABLE_LENGTH] = "m, cm or mm",
                                          [TABLE_TIME] = "s, ms, us or ns",
                                          [TABLE_ANGLE] = "rad or deg",
                                          [TABLE_UNITLESS] = "none"};
    return choices[quantity];
}
