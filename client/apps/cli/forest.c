#include "client/apps/cli/forest.h"

#include "client/apps/cli/print.h"
#include "client/apps/cli/warnings.h"
#include "client/formats/text/escape.h"
#include "core/base/name.h"

#include <stdlib.h>
#include <string.h>

static const char *copy_or_null(const char *text) {
    return text ? cli_copy(text) : NULL;
}

static const ftree_warning *copy_warnings(const ftree_warning *warnings, size_t count) {
    ftree_warning *copy = count ? cli_allocate(count, sizeof *copy) : NULL;
    for (size_t i = 0; i < count; i++)
        copy[i] = (ftree_warning){cli_copy(warnings[i].code), cli_copy(warnings[i].evidence)};
    return copy;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    cli_forest *forest = context;
    forest->frames =
        cli_grow(forest->frames, forest->count, &forest->capacity, sizeof *forest->frames);
    cli_frame *frame = &forest->frames[forest->count++];
    *frame = (cli_frame){*info, CLI_NO_FRAME, CLI_NO_FRAME, CLI_NO_FRAME};

    ftree_frame *own = &frame->info.frame;
    own->name = cli_copy(own->name);
    own->parent = copy_or_null(own->parent);
    own->joint.name = copy_or_null(own->joint.name);
    own->joint.mimic = copy_or_null(own->joint.mimic);
    const char **publishers =
        info->publisher_count ? cli_allocate(info->publisher_count, sizeof *publishers) : NULL;
    for (size_t i = 0; i < info->publisher_count; i++)
        publishers[i] = cli_copy(info->publishers[i]);
    frame->info.publishers = publishers;
    frame->info.warnings = copy_warnings(info->warnings, info->warning_count);
}

void cli_forest_free(cli_forest *forest) {
    for (size_t i = 0; i < forest->count; i++) {
        const ftree_frame_info *info = &forest->frames[i].info;
        free((void *)info->frame.name);
        free((void *)info->frame.parent);
        free((void *)info->frame.joint.name);
        free((void *)info->frame.joint.mimic);
        for (size_t j = 0; j < info->publisher_count; j++)
            free((void *)info->publishers[j]);
        free((void *)info->publishers);
        for (size_t j = 0; j < info->warning_count; j++) {
            free((void *)info->warnings[j].code);
            free((void *)info->warnings[j].evidence);
        }
        free((void *)info->warnings);
    }
    free(forest->frames);
}

static int compare_name(const void *name, const void *frame) {
    return strcmp(name, ((const cli_frame *)frame)->info.frame.name);
}

static int compare_frames(const void *a, const void *b) {
    return compare_name(((const cli_frame *)a)->info.frame.name, b);
}

size_t cli_forest_find(const cli_forest *forest, const char *name) {
    if (forest->count == 0)
        return CLI_NO_FRAME;
    const cli_frame *frame =
        bsearch(name_trim(name), forest->frames, forest->count, sizeof *frame, compare_name);
    return frame ? (size_t)(frame - forest->frames) : CLI_NO_FRAME;
}

size_t cli_forest_next(const cli_forest *forest, size_t at, size_t top, size_t *depth) {
    const cli_frame *frames = forest->frames;
    if (frames[at].first_child != CLI_NO_FRAME) {
        ++*depth;
        return frames[at].first_child;
    }
    for (; at != top; at = frames[at].parent, --*depth)
        if (frames[at].next_sibling != CLI_NO_FRAME)
            return frames[at].next_sibling;
    return CLI_NO_FRAME;
}

/* Returns false if the frames do not form a forest. That happens when the tree changes between two
 * pages of the list. */
static bool link_frames(cli_forest *forest) {
    if (forest->count > 0)
        qsort(forest->frames, forest->count, sizeof *forest->frames, compare_frames);
    for (size_t i = forest->count; i-- > 0;) {
        cli_frame *frame = &forest->frames[i];
        const char *parent = frame->info.frame.parent;
        frame->parent = parent ? cli_forest_find(forest, parent) : CLI_NO_FRAME;
        if ((parent && frame->parent == CLI_NO_FRAME) ||
            (i > 0 && compare_frames(frame - 1, frame) == 0))
            return false;
        size_t *first = parent ? &forest->frames[frame->parent].first_child : &forest->first_root;
        frame->next_sibling = *first;
        *first = i;
    }
    size_t reached = 0, depth = 0;
    for (size_t at = forest->first_root; at != CLI_NO_FRAME; reached++)
        at = cli_forest_next(forest, at, CLI_NO_FRAME, &depth);
    return reached == forest->count;
}

ftree_status cli_forest_fetch(ftree_client *client, cli_forest *forest, ftree_error *error) {
    for (int attempt = 0; attempt < 3; attempt++) {
        *forest = (cli_forest){.first_root = CLI_NO_FRAME};
        ftree_status status = ftree_client_frames(client, add_frame, forest, error);
        if (status == FTREE_OK && link_frames(forest))
            return FTREE_OK;
        cli_forest_free(forest);
        if (status != FTREE_OK)
            return status;
    }
    *error = (ftree_error){.status = FTREE_CONFLICT,
                           .message = "the tree kept changing while its frames were being listed"};
    return error->status;
}

bool cli_frame_moves(const ftree_frame_info *info) {
    return info->frame.kind == FTREE_DYNAMIC || info->frame.kind == FTREE_JOINT;
}

void cli_json_activity(const ftree_frame_info *info) {
    cli_json_count("samples", info->samples);
    cli_json_instant("oldest", info->samples > 0, info->oldest);
    cli_json_instant("newest", info->samples > 0, info->newest);
    if (info->has_kept_from)
        cli_json_instant("kept_from", true, info->kept_from);
    cli_json_number("rate", info->rate > 0 ? info->rate : NAN);
    cli_json_number("age", info->age >= 0 ? info->age : NAN);
    if (info->restored)
        cli_json_bool("restored", true);
    cli_json_key("publishers");
    putchar('[');
    for (size_t i = 0; i < info->publisher_count; i++) {
        fputs(i ? "," : "", stdout);
        text_put_json(stdout, info->publishers[i]);
    }
    putchar(']');
    cli_json_warnings(info);
}
