/* Finds and reads the columns of a rotation. */
#ifndef CLIENT_FORMATS_TABLES_ROTATION_H
#define CLIENT_FORMATS_TABLES_ROTATION_H

#include "client/formats/tables/axes.h"
#include "client/formats/tables/values.h"

#include <frametree/math.h>

/* Each value is the number of columns that the form has. */
typedef enum table_rotation_form {
    TABLE_RPY = 3,
    TABLE_QUATERNION = 4, /* x, y, z, w */
    TABLE_MATRIX = 9      /* row by row */
} table_rotation_form;

typedef struct table_rotation {
    table_rotation_form form;
    size_t at[TABLE_MATRIX];
    table_column columns[TABLE_MATRIX];
} table_rotation;

/* Sets `form` and `at`. A form from --columns is preferred, and then a quaternion. */
table_search table_find_rotation(const table_header *header, table_rotation *rotation);

/* Each of these fails with `rows.error` set. */
bool table_use_rotation(table *self, table_rotation *rotation);
/* A quaternion is returned as written. The daemon checks its length. */
bool table_read_rotation(table *self, const table_rotation *rotation, ftree_quat *result);

#endif
