/* Records a relay's failure, and reports each problem of a frame or a joint once. */
#ifndef CLIENT_RELAY_REPORT_H
#define CLIENT_RELAY_REPORT_H

#include "client/relay/state.h"

static inline bool relay_is_ok(const relay *self) {
    return self->failure.status == FTREE_OK;
}

static inline bool relay_is_dry_run(const relay *self) {
    return self->options.edit && self->options.edit->dry_run;
}

/* Records the failure, unless there already is one. */
void relay_fail(relay *self, const ftree_error *error);
void relay_out_of_memory(relay *self);

void relay_notice(relay *self, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Returns true if the caller should report the problem now. That is so once for each name, and for
 * a limited number of names a minute. */
bool relay_should_report(relay *self, relay_name *name, unsigned problem);
/* Counts the write as skipped, and reports the cause the first time. */
void relay_skip(relay *self, const relay_write *write, unsigned problem, const char *cause);
/* Skips the write and returns true if it does not fit the kind of its frame. */
bool relay_skip_if_wrong_kind(relay *self, const relay_write *write, bool is_static);

#endif
