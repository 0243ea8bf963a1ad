#include "client/apps/cli/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

int cli_input_open(cli_input *input, const cli_args *args, const char *path) {
    bool standard = strcmp(path, "-") == 0;
    *input = (cli_input){.name = standard ? "standard input" : path,
                         .fd = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC),
                         .options = {.columns = cli_text(args, "columns", NULL),
                                     .decimal_comma = cli_has(args, "decimal-comma")}};
    if (input->fd < 0)
        return cli_fail("cannot open %s: %s", path, strerror(errno));
    input->lines = text_lines_open_fd(input->fd);
    if (input->lines)
        return CLI_DONE;
    cli_input_close(input);
    return cli_fail("out of memory");
}

void cli_input_close(cli_input *input) {
    text_lines_close(input->lines);
    if (input->fd != STDIN_FILENO)
        close(input->fd);
}

table_row cli_input_next(const cli_input *input, table *reader) {
    if ((!text_lines_ready(input->lines) || ferror(stdout)) && !cli_flush())
        return TABLE_END;
    return table_next(reader);
}

int cli_input_fail(const cli_input *input, const table *reader) {
    const table_error *error = &reader->rows.error;
    return cli_fail("%s, line %zu: %s", input->name, error->line, error->cause);
}

int cli_input_report(const cli_input *input, const table *reader, const ftree_error *error) {
    return cli_report_at(error, "%s, line %zu", input->name, reader->rows.line.number);
}
