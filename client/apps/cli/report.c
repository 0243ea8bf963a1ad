/* Prints messages on stderr. */
#include "client/apps/cli/advice.h"
#include "client/apps/cli/cli.h"
#include "client/formats/text/escape.h"

#include <stdarg.h>
#include <stdlib.h>

static void put_program(void) {
    /* Flushing keeps the results and the message in order on a terminal. */
    cli_flush();
    fputs("frametree: ", stderr);
}

static void begin_message(const char *format, va_list values) {
    put_program();
    char *text;
    bool made = vasprintf(&text, format, values) >= 0;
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

static int end_report(const ftree_error *error) {
    fprintf(stderr, "%s: ", ftree_status_name(error->status));
    cli_put_advised(stderr, error);
    fputc('\n', stderr);
    return exit_code(error->status);
}

int cli_report(const ftree_error *error) {
    put_program();
    return end_report(error);
}

int cli_report_at(const ftree_error *error, const char *format, ...) {
    va_list values;
    va_start(values, format);
    begin_message(format, values);
    va_end(values);
    fputs(": ", stderr);
    return end_report(error);
}
