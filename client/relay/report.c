#include "client/relay/report.h"

#include "core/base/instant.h"
#include "core/base/monotonic.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    NOTICES_A_MINUTE = 100
};

void relay_fail(relay *self, const ftree_error *error) {
    if (relay_is_ok(self))
        self->failure = *error;
}

void relay_out_of_memory(relay *self) {
    relay_fail(self, &(ftree_error){.status = FTREE_NO_MEMORY, .message = "out of memory"});
}

void relay_notice(relay *self, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    self->options.notice(self->options.context, text);
}

bool relay_should_report(relay *self, relay_name *name, unsigned problem) {
    uint64_t bit = UINT64_C(1) << (problem < 63 ? problem : 63);
    if (name->reported & bit)
        return false;
    double now = monotonic_now();
    if (now - self->notices_since > 60) {
        self->notices_since = now;
        self->notices = 0;
    }
    if (self->notices == NOTICES_A_MINUTE)
        relay_notice(self, "too many frames have problems to list them all");
    if (self->notices <= NOTICES_A_MINUTE)
        self->notices++;
    if (self->notices > NOTICES_A_MINUTE)
        return false;
    name->reported |= bit;
    return true;
}

void relay_skip(relay *self, const relay_write *write, unsigned problem, const char *cause) {
    self->totals.skipped++;
    if (relay_should_report(self, write->name, problem))
        relay_notice(self, "skipped %s\"%s\" at %s: %s", write->parent ? "" : "the joint ",
                     write->name->text, format_seconds(write->stamp).text, cause);
}

/* A frame that is sent both ways stays static, whichever came first. So a stray publisher never
 * overwrites a calibration. */
static void report_static_and_moving(relay *self, relay_name *name) {
    if (relay_should_report(self, name, PROBLEM_KIND))
        relay_notice(self, "\"%s\" is sent as both static and moving; it stays static", name->text);
}

bool relay_skip_if_wrong_kind(relay *self, const relay_write *write, bool is_static) {
    relay_name *name = write->name;
    if (name->kind == FTREE_JOINT) {
        if (relay_should_report(self, name, PROBLEM_KIND))
            relay_notice(self,
                         "\"%s\" is a joint in the daemon, which only positions move; "
                         "skipping its transforms",
                         name->text);
    } else if (is_static) {
        if (name->samples > 0)
            report_static_and_moving(self, name);
        return false;
    } else if (name->is_static) {
        report_static_and_moving(self, name);
    } else if (name->kind == FTREE_STATIC) {
        if (relay_should_report(self, name, PROBLEM_KIND))
            relay_notice(self,
                         "\"%s\" is static in the daemon but is sent as moving; skipping its "
                         "samples. To let it move, `frametree remove` it",
                         name->text);
    } else {
        return false;
    }
    self->totals.skipped++;
    return true;
}
