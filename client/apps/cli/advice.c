#include "client/apps/cli/advice.h"

#include "client/formats/text/escape.h"
#include "core/base/error.h"

#include <string.h>

static const struct {
    const char *original, *option, *effect;
} replacements[] = {
    {ERROR_ADVICE_TOO_NEW, "wait", "waits for it"},
    {ERROR_ADVICE_TOO_NEW, "hold", "uses the newest sample"},
    {ERROR_ADVICE_CHILDREN, "recursive", "removes them too"},
};

static const cli_command *running;

void cli_advise_for(const cli_command *command) {
    running = command;
}

static bool has_option(const char *name) {
    const cli_option *option;
    for (int i = 0; (option = cli_option_at(running, i)); i++)
        if (strcmp(option->name, name) == 0)
            return true;
    return false;
}

/* Returns where `end` starts in `text`, or NULL if `text` does not end with it. */
static const char *find_ending(const char *text, const char *end) {
    size_t length = strlen(text), end_length = strlen(end);
    const char *start = text + (length > end_length ? length - end_length : 0);
    return strcmp(start, end) == 0 ? start : NULL;
}

void cli_put_advised(FILE *out, const ftree_error *error) {
    size_t count = sizeof replacements / sizeof *replacements;
    const char *advice = NULL;
    for (size_t i = 0; i < count && !advice; i++)
        advice = find_ending(error->message, replacements[i].original);
    char cause[sizeof error->message];
    memcpy(cause, error->message, sizeof cause);
    if (advice)
        cause[advice - error->message] = '\0';
    text_put_safe(out, cause);

    const char *separator = "; ";
    for (size_t i = 0; advice && i < count; i++) {
        if (strcmp(advice, replacements[i].original) == 0 && has_option(replacements[i].option)) {
            fprintf(out, "%s--%s %s", separator, replacements[i].option, replacements[i].effect);
            separator = ", and ";
        }
    }
}
