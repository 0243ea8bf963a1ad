/* Any bytes as an access file. Each token that is accepted must find its own line, and the search
 * of its patterns must agree with trying each of them. */
#include "proto/wire/text_file.h"
#include "server/base/access_file.h"

#include <stdlib.h>

enum {
    MAX_TRIED = 100
};

static bool any_matches(const tree_guard *guard, const char *name) {
    for (size_t i = 0; i < guard->count; i++) {
        const frame_pattern *each = &guard->patterns[i];
        if (strncmp(name, each->text, strlen(each->text) + !each->is_prefix) == 0)
            return true;
    }
    return false;
}

static void check_rule(const access_file *file, const access_rule *rule) {
    if (access_file_find(file, rule->token) != rule ||
        access_file_find_known(file, rule->token) != rule)
        abort();
    for (size_t i = 0; i < file->patterns.count && i < MAX_TRIED; i++) {
        const char *name = file->patterns.items[i].text;
        if (guard_matches(&rule->guard, name) != any_matches(&rule->guard, name))
            abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = malloc(2 * size + 1);
    if (!text || !text_decode((const char *)data, size, text)) {
        free(text);
        return 0;
    }
    access_file file;
    ftree_error error;
    access_file_parse(&file, text, "access", &error);
    for (size_t i = 0; i < file.rules.count && i < MAX_TRIED; i++)
        check_rule(&file, &file.rules.items[i]);
    if (access_file_find(&file, ""))
        abort();
    access_file_free(&file);
    return 0;
}
