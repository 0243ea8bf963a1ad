#include "client/apps/cli/flags.h"

#include "client/apps/cli/print.h"

#include <stdio.h>

/* `imprecise` is missing because the command line never computes in floats. */
static const struct flag {
    size_t offset;
    const char *key, *label, *meaning;
} all_flags[] = {
    {offsetof(ftree_flags, at_rest), "at_rest", "at rest",
     "a moving frame has no sample, so its rest pose was used"},
    {offsetof(ftree_flags, restored), "restored", "restored",
     "a frame's sample is from before the daemon restarted"},
    {offsetof(ftree_flags, gap), "gap", "gap",
     "a frame was interpolated over more than 10 times its usual interval"},
};

enum {
    FLAG_COUNT = sizeof all_flags / sizeof *all_flags
};

static bool has_flag(ftree_flags flags, int index) {
    return *(const bool *)((const char *)&flags + all_flags[index].offset);
}

bool cli_is_flagged(ftree_flags flags) {
    for (int i = 0; i < FLAG_COUNT; i++)
        if (has_flag(flags, i))
            return true;
    return false;
}

void cli_put_flag_rows(ftree_flags flags) {
    for (int i = 0; i < FLAG_COUNT; i++) {
        if (has_flag(flags, i)) {
            cli_put_label(all_flags[i].label);
            puts(all_flags[i].meaning);
        }
    }
}

void cli_warn_of_flags(const char *frame, ftree_flags flags, ftree_flags known) {
    for (int i = 0; i < FLAG_COUNT; i++)
        if (has_flag(flags, i) && !has_flag(known, i))
            cli_note("warning: %s: %s: %s; --strict refuses such a pose", frame, all_flags[i].key,
                     all_flags[i].meaning);
}

void cli_put_flag_marks(ftree_flags flags) {
    for (int i = 0; i < FLAG_COUNT; i++)
        if (has_flag(flags, i))
            printf("  (%s)", all_flags[i].label);
}

void cli_json_flags(ftree_flags flags) {
    for (int i = 0; i < FLAG_COUNT; i++)
        if (has_flag(flags, i))
            cli_json_bool(all_flags[i].key, true);
}

ftree_flags cli_flags_of(const ftree_result *result) {
    return (ftree_flags){
        .at_rest = result->at_rest, .restored = result->restored, .gap = result->gap};
}
