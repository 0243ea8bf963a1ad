#include "client/apps/cli/warnings.h"

#include "client/apps/cli/print.h"
#include "client/formats/text/escape.h"

#include <string.h>

bool cli_has_warning(const ftree_frame_info *info, const char *code) {
    for (size_t i = 0; i < info->warning_count; i++)
        if (strcmp(info->warnings[i].code, code) == 0)
            return true;
    return false;
}

void cli_json_warnings(const ftree_frame_info *info) {
    cli_json_key("warnings");
    putchar('[');
    for (size_t i = 0; i < info->warning_count; i++) {
        fputs(i ? "," : "", stdout);
        text_put_json(stdout, info->warnings[i].code);
    }
    putchar(']');
    if (info->warning_count == 0)
        return;
    cli_json_key("evidence");
    cli_json_open();
    for (size_t i = 0; i < info->warning_count; i++)
        cli_json_text(info->warnings[i].code, info->warnings[i].evidence);
    cli_json_close();
}

/* The option `strict` came in the same release as the warnings, and a daemon refuses an option that
 * it does not know before it looks for the frames. */
bool cli_report_old_daemon(ftree_client *client) {
    ftree_result result;
    ftree_lookup_options strict = {.strict = true};
    if (ftree_client_lookup(client, "any", "any", &strict, &result, NULL) != FTREE_INVALID)
        return false;
    cli_note("this daemon is too old to give warnings; upgrade it");
    return true;
}
