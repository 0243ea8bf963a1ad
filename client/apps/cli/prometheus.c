#include "client/apps/cli/prometheus.h"

#include "client/apps/cli/frame_health.h"

#include <string.h>

/* ---- The format ---- */

/* The series of one name. */
typedef struct family {
    FILE *out;
    const char *name;
} family;

/* Keys and values in turn. A NULL key ends the list. */
#define LABELS(...) ((const char *const[]){__VA_ARGS__, NULL})

static family start(FILE *out, const char *name, const char *type, const char *help) {
    fprintf(out, "# HELP frametree_%s %s\n# TYPE frametree_%s %s\n", name, help, name, type);
    return (family){out, name};
}

static void put_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("\\\"\n", *text))
            fputc('\\', out);
        fputc(*text == '\n' ? 'n' : *text, out);
    }
}

static void put(family self, const char *suffix, const char *const *labels, double value) {
    fprintf(self.out, "frametree_%s%s", self.name, suffix);
    for (const char *const *at = labels; at[0]; at += 2) {
        fprintf(self.out, "%c%s=\"", at == labels ? '{' : ',', at[0]);
        put_escaped(self.out, at[1]);
        fputs(at[2] ? "\"" : "\"}", self.out);
    }
    fprintf(self.out, " %.15g\n", value);
}

static void put_gauge(FILE *out, const char *name, double value, const char *help) {
    put(start(out, name, "gauge", help), "", LABELS(NULL), value);
}

static void put_counter(FILE *out, const char *name, double value, const char *help) {
    put(start(out, name, "counter", help), "", LABELS(NULL), value);
}

static void put_bucket(family self, const char *method, const char *bound, uint64_t count) {
    put(self, "_bucket", method ? LABELS("method", method, "le", bound) : LABELS("le", bound),
        (double)count);
}

/* `method` may be NULL. */
static void put_histogram(family self, const char *method, const ftree_histogram *histogram) {
    for (size_t i = 0; i < histogram->bound_count; i++) {
        char bound[32];
        snprintf(bound, sizeof bound, "%.15g", histogram->bounds[i]);
        put_bucket(self, method, bound, histogram->counts[i]);
    }
    put_bucket(self, method, "+Inf", histogram->count);
    const char *const *labels = LABELS(method ? "method" : NULL, method);
    put(self, "_sum", labels, histogram->sum);
    put(self, "_count", labels, (double)histogram->count);
}

/* ---- The metrics ---- */

static void put_info(FILE *out, const ftree_info *info) {
    put(start(out, "build_info", "gauge", "The daemon's version."), "",
        LABELS("version", info->version), 1);
    put_gauge(out, "uptime_seconds", info->uptime, "Time since the daemon started.");
    put_gauge(out, "frames", (double)info->frames, "Frames of all kinds.");
    put_gauge(out, "frames_limit", (double)info->limits.frames, "The daemon's --max-frames.");
    put_gauge(out, "revision", (double)info->revision, "The revision of the newest edit.");
    put_gauge(out, "connections", (double)info->connections, "Open connections.");
    put_gauge(out, "connections_limit", (double)info->limits.connections,
              "The daemon's --max-connections.");
    put_gauge(out, "waits", (double)info->waits, "Reads that wait for data.");
    put_gauge(out, "subscriptions", (double)info->subscriptions, "Open subscriptions.");
    put_counter(out, "refused_notifications_total", (double)info->refused_notifications,
                "Writes that were refused without a reply.");
    put_gauge(out, "storage_failing", info->storage_error[0] != '\0',
              "1 while the database or the file of the past fails.");
    put_gauge(out, "past_bytes", (double)info->past_bytes,
              "Disk space of the samples of the daemon's --keep.");
    put_gauge(out, "history_bytes", (double)info->history_bytes, "Memory of the histories.");
    put_gauge(out, "history_limit_bytes", (double)info->limits.history_bytes,
              "The daemon's --max-history-bytes.");
    put_gauge(out, "buffer_bytes", (double)info->buffer_bytes, "Memory of the connections.");
    put_gauge(out, "buffer_limit_bytes", (double)info->limits.buffer_bytes,
              "The daemon's --max-buffer-bytes.");
}

static void put_methods(FILE *out, const ftree_method_metrics *first,
                        const ftree_method_metrics *end) {
    family self = start(out, "requests_total", "counter", "Requests and notifications.");
    for (const ftree_method_metrics *each = first; each < end; each++)
        put(self, "", LABELS("method", each->name), (double)each->requests);
    self = start(out, "request_errors_total", "counter", "Requests and notifications that failed.");
    for (const ftree_method_metrics *each = first; each < end; each++)
        for (size_t i = 0; i < each->code_count; i++)
            put(self, "", LABELS("method", each->name, "code", each->errors[i].code),
                (double)each->errors[i].count);
    self = start(out, "request_duration_seconds", "histogram",
                 "Time from the daemon taking up a request until its reply is ready.");
    for (const ftree_method_metrics *each = first; each < end; each++)
        if (each->requests > 0)
            put_histogram(self, each->name, &each->latency);
}

static void put_counted(void *out, const ftree_metrics *metrics) {
    put_gauge(out, "log_bytes", (double)metrics->log_bytes, "Memory of the log of edits.");
    put_gauge(out, "resident_memory_bytes", (double)metrics->resident_bytes,
              "Resident memory of the daemon.");
    put_counter(out, "cpu_seconds_total", metrics->cpu_seconds, "Processor time of the daemon.");
    put_methods(out, metrics->methods, metrics->methods + metrics->method_count);
    put_histogram(start(out, "commit_duration_seconds", "histogram",
                        "Time to write and sync a commit to the database."),
                  NULL, &metrics->commit_time);
    put_counter(out, "commit_failures_total", (double)metrics->failed_commits,
                "Commits that failed.");
}

static void put_rows(FILE *out, const frame_health *health) {
    const health_row *rows = health->rows;
    family self = start(out, "frame_age_seconds", "gauge", "Time since a sample arrived.");
    for (size_t i = 0; i < health->count; i++)
        if (rows[i].age >= 0)
            put(self, "", LABELS("frame", rows[i].name), rows[i].age);
    self = start(out, "frame_rate_hertz", "gauge", "Samples a second over the frame's history.");
    for (size_t i = 0; i < health->count; i++)
        put(self, "", LABELS("frame", rows[i].name), rows[i].rate);
    self = start(out, "frame_warning", "gauge", "1 while the frame has this warning.");
    for (size_t i = 0; i < health->count; i++)
        for (size_t code = 0; code < health->code_count; code++)
            if (rows[i].warnings >> code & 1)
                put(self, "", LABELS("frame", rows[i].name, "code", health->codes[code]), 1);
}

static void put_frames(FILE *out, const frame_health *health) {
    put_gauge(out, "moving_frames", (double)health->moving, "Dynamic frames and joints.");
    put_gauge(out, "omitted_frames", (double)(health->moving - health->count),
              "Moving frames that have no series of their own, because of --max-frames.");
    family self = start(out, "warned_frames", "gauge", "Frames with this warning, omitted or not.");
    for (size_t code = 0; code < health->code_count; code++)
        put(self, "", LABELS("code", health->codes[code]), (double)health->warned[code]);
    put_rows(out, health);
}

ftree_status prometheus_put_daemon(FILE *out, ftree_client *client, size_t max_frames,
                                   ftree_error *error) {
    ftree_info info;
    ftree_status status = ftree_client_info(client, &info, error);
    if (status != FTREE_OK)
        return status;
    put_info(out, &info);
    if ((status = ftree_client_metrics(client, put_counted, out, error)) != FTREE_OK)
        return status;
    frame_health health;
    if ((status = frame_health_fetch(client, max_frames, &health, error)) == FTREE_OK)
        put_frames(out, &health);
    frame_health_free(&health);
    return status;
}

void prometheus_put_up(FILE *out, bool up) {
    put_gauge(out, "up", up, "1 if the daemon answered.");
}
