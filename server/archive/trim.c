#include "server/archive/trim.h"

#include <stdlib.h>

enum {
    MAX_EXPIRED_BLOCKS = 2000
};

int64_t trim_used_bytes(past_file *file) {
    int64_t pages = file_integer(file, 0, "PRAGMA page_count", NO_VALUES);
    return (pages - file_integer(file, 0, "PRAGMA freelist_count", NO_VALUES)) * PAST_PAGE_BYTES;
}

int64_t trim_oldest_arrival(past_file *file) {
    return file_integer(file, INT64_MAX,
                        "SELECT min(id) >> 20 FROM (SELECT min(id) AS id FROM blocks UNION ALL"
                        " SELECT min(id) FROM stamps UNION ALL SELECT min(id) FROM links)",
                        NO_VALUES);
}

/* Blocks share their stamps only within a millisecond, so whole milliseconds go. */
static void delete_before(past_file *file, int64_t arrival, trim_report *report) {
    int64_t id = (int64_t)((uint64_t)arrival << ARRIVAL_SHIFT);
    sqlite3_stmt *rows = file_prepare(file,
                                      "SELECT name, series FROM tracks WHERE series IN"
                                      " (SELECT series FROM blocks NOT INDEXED WHERE id < ?)",
                                      INTEGERS(id));
    while (file_step(file, rows)) {
        const char *name = (const char *)sqlite3_column_text(rows, 0);
        trimmed_series each = {name ? strdup(name) : NULL, sqlite3_column_int64(rows, 1), TIME_MAX};
        if (!each.name || !array_push(report, each)) {
            free(each.name);
            file_fail_no_memory(file);
        }
    }
    file_run(file, "DELETE FROM blocks WHERE id < ?", INTEGERS(id));
    file_run(file, "DELETE FROM stamps WHERE id < ?", INTEGERS(id));
    file_run(file, "DELETE FROM links WHERE id < ?", INTEGERS(id));
}

void trim_to_age(past_file *file, int64_t arrival, trim_report *report) {
    if (trim_oldest_arrival(file) >= arrival)
        return;
    int64_t most = file_integer(file, arrival,
                                "SELECT (id >> 20) + 1 FROM blocks ORDER BY id LIMIT 1 OFFSET ?",
                                INTEGERS(MAX_EXPIRED_BLOCKS));
    delete_before(file, most < arrival ? most : arrival, report);
}

void trim_to_size(past_file *file, int64_t bytes, trim_report *report) {
    for (int64_t oldest, previous = -1;
         trim_used_bytes(file) > bytes && (oldest = trim_oldest_arrival(file)) != INT64_MAX;
         previous = oldest) {
        if (oldest <= previous)
            file_fail_damaged(file, "its rows are out of order");
        delete_before(file, oldest + 1, report);
    }
}

void trim_report_finish(past_file *file, trim_report *report) {
    for (size_t i = 0; i < report->count; i++)
        report->items[i].oldest = rows_oldest_stamp(file, report->items[i].series);
}

void trim_report_clear(trim_report *report) {
    for (size_t i = 0; i < report->count; i++)
        free(report->items[i].name);
    free(report->items);
    *report = (trim_report){0};
}
