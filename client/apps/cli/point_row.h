/* Prints a row of a table of points as it came, with only its coordinates replaced. */
#ifndef CLIENT_APPS_CLI_POINT_ROW_H
#define CLIENT_APPS_CLI_POINT_ROW_H

#include "client/formats/tables/points.h"

#include <frametree/types.h>

/* Where the coordinates are in a line. It stays valid for a copy of that line. */
typedef struct cli_point_row {
    size_t line;
    char separator;
    struct {
        uint32_t start, length;
        uint8_t axis;
        bool quoted;
    } fields[3]; /* from left to right */
} cli_point_row;

/* Describes the current row, which table_points_read has accepted. */
cli_point_row cli_point_row_of(const table_points *points);
/* `mark` is the decimal mark to print. */
void cli_point_row_print(const cli_point_row *row, const char *text, char mark,
                         const double point[3]);
void cli_point_row_print_json(const cli_point_row *row, ftree_flags flags, const double point[3]);

#endif
