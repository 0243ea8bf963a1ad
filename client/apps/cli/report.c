/* Prints messages on stderr. */
#include "client/apps/cli/cli.h"
#include "client/formats/text/escape.h"

#include <stdarg.h>
#include <stdlib.h>

static void begin_message(const char *format, va_list values) {
    /* Flushing keeps the results and the message in order on a terminal. */
    cli_flush();
    char *text;
    bool made = vasprintf(&text, format, values) >= 0;
    fputs("frametree: ", stderr);
    text_put_safe(stderr, made ? text : "out of memory");
    if (made)
        free(text);
}

void cli_note(const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_message(format, values);
    va_end(values);
    fputc('\n', stderr);
}

int cli_fail(const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_message(format, values);
    va_end(values);
    fputc('\n', stderr);
    return CLI_FAILED;
}

int cli_usage(const cli_args *args, const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_message(format, values);
    va_end(values);
    if (args && args->command)
        fprintf(stderr, "\nTry 'frametree %s --help'.\n", args->command->name);
    else
        fputs("\nTry 'frametree --help'.\n", stderr);
    return CLI_USAGE;
}

static int exit_code(ftree_status status) {
    bool lost = status == FTREE_UNREACHABLE || status == FTREE_NO_REPLY || status == FTREE_PROTOCOL;
    return lost ? CLI_NO_DAEMON : CLI_FAILED;
}

int cli_report(const ftree_error *error) {
    cli_note("%s: %s", ftree_status_name(error->status), error->message);
    return exit_code(error->status);
}

int cli_report_at(const ftree_error *error, const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_message(format, values);
    va_end(values);
    fprintf(stderr, ": %s: ", ftree_status_name(error->status));
    text_put_safe(stderr, error->message);
    fputc('\n', stderr);
    return exit_code(error->status);
}
