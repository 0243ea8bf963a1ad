/* One lookup gives the matrix, and the rows are transformed in this process. So all rows get the
 * same pose, however long the input lasts, and none is sent to the daemon. For --times, see
 * deskew.h. */
#include "client/apps/cli/deskew.h"
#include "client/apps/cli/flags.h"
#include "client/apps/cli/point_row.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"

typedef struct filter {
    ftree_affine target_from_source; /* in the table's units, from the first row of data on */
    ftree_flags flags;
    ftree_vector_kind kind;
    bool json;
    char mark; /* the output's decimal mark; 0 until the first row of data decides it */
    table_points points;
} filter;

/* Converting the matrix once rounds less than converting each point to metres and back. */
static void adopt_units(ftree_affine *matrix, const table_column columns[3]) {
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix->m[row][column] *=
                columns[row].per_base / (column < 3 ? columns[column].per_base : 1);
}

static bool transform_row(filter *self) {
    table_rows *rows = &self->points.table.rows;
    double in[3], out[3];
    if (!table_points_read(&self->points, in))
        return false;
    if (!self->mark) {
        self->mark = rows->mark == ',' ? ',' : '.';
        adopt_units(&self->target_from_source, self->points.columns);
    }
    if (!ftree_affine_apply_f64(&self->target_from_source, self->kind, in, out, 1))
        return table_bad_row(
            rows, "singular: the transform flattens space, so normals cannot be transformed");
    if (!isnan(in[0] + in[1] + in[2]) &&
        !ftree_vec3_is_finite((ftree_vec3){out[0], out[1], out[2]}))
        return table_bad_row(rows, "the result is too large for a double");
    cli_point_row row = cli_point_row_of(&self->points);
    if (self->json)
        cli_point_row_print_json(&row, self->flags, out);
    else
        cli_point_row_print(&row, rows->line.text, self->mark, out);
    return true;
}

static int transform_rows(filter *self, const cli_input *input) {
    table *reader = &self->points.table;
    for (table_row row; (row = cli_input_next(input, reader)) != TABLE_END;) {
        if (row == TABLE_ERROR || (row == TABLE_DATA && !transform_row(self)))
            return cli_input_fail(input, reader);
        if (row == TABLE_TEXT && !self->json)
            puts(reader->rows.line.text);
    }
    return CLI_DONE;
}

static int look_up(const cli_args *args, ftree_lookup_options *options, filter *self) {
    ftree_result result;
    ftree_error error;
    options->matrix = true;
    if (ftree_client_lookup(args->client, args->operands[0], args->operands[1], options, &result,
                            &error) != FTREE_OK)
        return cli_report(&error);
    self->target_from_source = result.transform.matrix;
    self->flags = cli_flags_of(&result);
    if (!self->json)
        cli_warn_of_flags(args->operands[1], self->flags, (ftree_flags){0});
    return CLI_DONE;
}

static int check_times(const cli_args *args) {
    if (!cli_has(args, "times"))
        return cli_has(args, "time-origin") ? cli_usage(args, "--time-origin needs --times")
                                            : CLI_DONE;
    if (cli_has(args, "source-time"))
        return cli_usage(args, "give either --times or --source-time");
    if (cli_has(args, "time") && !cli_has(args, "fixed"))
        return cli_usage(args, "with --times, --time needs --fixed, which names a frame that "
                               "stood still during the scan");
    return CLI_DONE;
}

static int run(const cli_args *args) {
    filter self = {.kind = (ftree_vector_kind)cli_choice(args, "kind"),
                   .json = cli_has(args, "json")};
    ftree_lookup_options options;
    if (check_times(args) != CLI_DONE || cli_read_query(args, &options) != CLI_DONE)
        return CLI_USAGE;
    cli_input input;
    int code = cli_input_open(&input, args, args->operand_count > 2 ? args->operands[2] : "-");
    if (code != CLI_DONE)
        return code;
    self.points.has_stamps = cli_has(args, "times");
    if (!table_points_open(&self.points, input.lines, &input.options, self.kind == FTREE_POINTS))
        code = cli_usage(args, "%s", self.points.table.rows.error.cause);
    else if (self.points.has_stamps)
        code = cli_deskew(args, &options, &input, &self.points);
    else if ((code = look_up(args, &options, &self)) == CLI_DONE)
        code = transform_rows(&self, &input);
    table_close(&self.points.table);
    cli_input_close(&input);
    return code;
}

static const cli_option options[] = {
    /* In the order of ftree_vector_kind. */
    {.name = "kind",
     .type = CLI_CHOICE,
     .values = "point|vector|normal",
     .help = "a vector is not translated; a normal stays perpendicular to its surface, at length 1 "
             "(default point)"},
    {.name = "times",
     .help = "de-skew: give each row the pose of its own instant, which is in the column titled "
             "time or stamp"},
    {.name = "time-origin",
     .type = CLI_INSTANT,
     .values = "TIME",
     .help = "with --times, the rows' times count from this instant"},
    CLI_COLUMNS_OPTION("the columns X,Y,Z by title or by number from 1, or pairs such as x[mm]=2 "
                       "(default: those titled x, y and z, or else the first three)"),
    CLI_DECIMAL_COMMA_OPTION,
    {.name = "json", .help = "print each point as a line of JSON, without the other columns"},
    {0},
};

const cli_command cli_transform_command = {
    .name = "transform",
    .operands = "TARGET SOURCE [FILE]",
    .min_operands = 2,
    .max_operands = 3,
    .file_operands = true,
    .summary = "Transform rows of points from one frame to another",
    .description =
        "Reads coordinates in SOURCE from FILE or standard input, and prints them in TARGET. "
        "Results are in the units that the header states. Columns may be separated by spaces, "
        "tabs, commas or semicolons. Other columns, a header, blank lines and # comments pass "
        "through, and so does nan. All rows get one pose, looked up at the start. The command "
        "stops at a row that cannot be read, and gives its line number.\n"
        "With --times, the whole table is read first, up to 2,000,000 points. Add --fixed and "
        "--time to get the scan as TARGET would have seen it at one instant.",
    .example = "echo 0 0 1 | frametree transform base camera\n"
               "frametree transform map lidar scan.csv --columns nx,ny,nz --kind normal\n"
               "frametree transform map lidar scan.csv --times",
    .options = {options, cli_time_options, cli_history_options, cli_strict_options},
    .run = run,
};
