#include "client/apps/cli/frame_health.h"

#include "client/apps/cli/forest.h"

#include <stdlib.h>
#include <string.h>

static int compare_rows(const void *left, const void *right) {
    const health_row *a = left, *b = right;
    return a->expires != b->expires ? a->expires - b->expires : strcmp(a->name, b->name);
}

static int compare_names(const void *left, const void *right) {
    return strcmp(((const health_row *)left)->name, ((const health_row *)right)->name);
}

/* A frame that is removed and made again during the listing can be listed twice. */
static void drop_repeats(frame_health *self) {
    size_t kept = 0;
    qsort(self->rows, self->count, sizeof *self->rows, compare_names);
    for (size_t i = 0; i < self->count; i++) {
        if (kept > 0 && compare_names(&self->rows[kept - 1], &self->rows[i]) == 0) {
            free(self->rows[i].name);
            self->moving--;
        } else {
            self->rows[kept++] = self->rows[i];
        }
    }
    self->count = kept;
}

static void trim(frame_health *self) {
    if (self->count == 0)
        return;
    drop_repeats(self);
    qsort(self->rows, self->count, sizeof *self->rows, compare_rows);
    while (self->count > self->max_rows)
        free(self->rows[--self->count].name);
}

/* Returns the code's bit, or 0 if there is no room for it. */
static uint32_t count_warning(frame_health *self, const char *code) {
    size_t at = 0;
    while (at < self->code_count && strcmp(self->codes[at], code) != 0)
        at++;
    if (at == MAX_WARNING_CODES)
        return 0;
    if (at == self->code_count)
        self->codes[self->code_count++] = cli_copy(code);
    self->warned[at]++;
    return UINT32_C(1) << at;
}

static void add_frame(void *context, const ftree_frame_info *info) {
    frame_health *self = context;
    uint32_t warnings = 0;
    for (size_t i = 0; i < info->warning_count; i++)
        warnings |= count_warning(self, info->warnings[i].code);
    if (!cli_frame_moves(info))
        return;
    self->moving++;
    self->rows = cli_grow(self->rows, self->count, &self->capacity, sizeof *self->rows);
    self->rows[self->count++] = (health_row){cli_copy(info->frame.name), info->frame.expires,
                                             info->age, info->rate, warnings};
    if (self->count / 2 > self->max_rows)
        trim(self);
}

ftree_status frame_health_fetch(ftree_client *client, size_t max_rows, frame_health *self,
                                ftree_error *error) {
    *self = (frame_health){.max_rows = max_rows};
    ftree_status status = ftree_client_frames(client, add_frame, self, error);
    trim(self);
    return status;
}

void frame_health_free(frame_health *self) {
    for (size_t i = 0; i < self->count; i++)
        free(self->rows[i].name);
    for (size_t i = 0; i < self->code_count; i++)
        free(self->codes[i]);
    free(self->rows);
}
