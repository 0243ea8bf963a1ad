/* One lookup gives the matrix, and the rows are carried here: so all of them get the same pose
 * however long the input lasts, and none crosses the socket. */
#include "client/apps/cli/columns.h"
#include "client/apps/cli/print.h"
#include "client/apps/cli/query.h"

#include <string.h>

typedef struct filter {
    ftree_affine target_from_source;
    ftree_vector_kind kind;
    bool json;
    char mark; /* the output's decimal mark, which the first row of data settles */
    cli_columns columns;
} filter;

static void put_coordinate(const filter *pass, const cli_rows *rows, cli_field field,
                           double number) {
    char text[TEXT_NUMBER_SIZE];
    char *point = strchr(text_format_number(number + 0.0, text), '.');
    if (point)
        *point = pass->mark;
    const char *after = field.text + field.length;
    bool needs_quotes =
        point && pass->mark == rows->separator && after[strspn(after, " \t")] != '"';
    printf(needs_quotes ? "\"%s\"" : "%s", text);
}

/* The line as it came, with the coordinates replaced. */
static void put_row(const filter *pass, const cli_rows *rows, const double point[3]) {
    const char *done = rows->line.text;
    for (size_t i = 0; i < rows->count; i++) {
        for (int axis = 0; axis < 3; axis++) {
            if (pass->columns.at[axis] != i)
                continue;
            cli_field field = rows->fields[i];
            fwrite(done, 1, (size_t)(field.text - done), stdout);
            put_coordinate(pass, rows, field, point[axis]);
            done = field.text + field.length;
        }
    }
    puts(done);
}

static void put_json(const cli_rows *rows, const double point[3]) {
    cli_json_open();
    cli_json_count("line", rows->line.number);
    cli_json_numbers("xyz", point, 3);
    cli_json_close();
    putchar('\n');
}

static int carry_row(filter *pass, cli_rows *rows) {
    double in[3], out[3];
    for (int axis = 0; axis < 3; axis++)
        if (!cli_rows_number(rows, rows->fields[pass->columns.at[axis]], true, &in[axis]))
            return CLI_FAILED;
    if (!ftree_affine_apply_f64(&pass->target_from_source, pass->kind, in, out, 1))
        return cli_rows_fail(rows,
                             "singular: the transform flattens space, so normals have no image");
    if (!isnan(in[0] + in[1] + in[2]) &&
        !ftree_vec3_is_finite((ftree_vec3){out[0], out[1], out[2]}))
        return cli_rows_fail(rows, "the result is too large for a double");
    if (!pass->mark)
        pass->mark = rows->mark == ',' ? ',' : '.';
    if (pass->json)
        put_json(rows, out);
    else
        put_row(pass, rows, out);
    return CLI_DONE;
}

static int carry_rows(filter *pass, cli_rows *rows) {
    int code = CLI_DONE;
    while (code == CLI_DONE && cli_rows_next(rows)) {
        bool data;
        code = cli_columns_take(&pass->columns, rows, &data);
        if (code == CLI_DONE && data)
            code = carry_row(pass, rows);
        else if (code == CLI_DONE && !pass->json)
            puts(rows->line.text);
    }
    return code;
}

static int run(const cli_args *args) {
    filter pass = {.kind = (ftree_vector_kind)cli_choice(args, "kind"),
                   .json = cli_has(args, "json")};
    ftree_lookup_options options;
    if (cli_read_query(args, &options) != CLI_DONE ||
        cli_columns_start(args, &pass.columns) != CLI_DONE)
        return CLI_USAGE;
    cli_rows rows;
    int code = cli_rows_open(&rows, args, args->operand_count > 2 ? args->operands[2] : "-", 3);
    if (code != CLI_DONE)
        return code;

    ftree_result result;
    ftree_error error;
    options.matrix = true;
    if (ftree_client_lookup(args->client, args->operands[0], args->operands[1], &options, &result,
                            &error) != FTREE_OK)
        return cli_rows_close(&rows, cli_report(&error));
    pass.target_from_source = result.transform.matrix;
    return cli_rows_close(&rows, carry_rows(&pass, &rows));
}

static const cli_option options[] = {
    /* In the order of ftree_vector_kind. */
    {.name = "kind",
     .type = CLI_CHOICE,
     .values = "point|vector|normal",
     .help = "a vector is not translated; a normal stays perpendicular to its surface, at length 1 "
             "(default point)"},
    {.name = "columns",
     .type = CLI_TEXT,
     .values = "X,Y,Z",
     .help = "three titles, or numbers from 1 (default: those titled x, y and z, or else the first "
             "three)"},
    {.name = "json", .help = "print each point as a line of JSON, without the other columns"},
    {0},
};

const cli_command cli_transform_command = {
    .name = "transform",
    .operands = "TARGET SOURCE [FILE]",
    .min_operands = 2,
    .max_operands = 3,
    .file_operands = true,
    .summary = "Carry rows of points from one frame to another",
    .description =
        "Reads coordinates in SOURCE from FILE or standard input, and prints them in TARGET. "
        "Columns are parted by spaces, tabs, commas or semicolons. Other columns, a header, blank "
        "lines and # comments pass through, and so does nan. All rows get one pose, looked up at "
        "the start. A row that cannot be read stops it, with the line's number.",
    .example = "echo 0 0 1 | frametree transform base camera\n"
               "frametree transform map lidar scan.csv --columns nx,ny,nz --kind normal",
    .options = {options, cli_row_options, cli_time_options, cli_history_options},
    .run = run,
};
