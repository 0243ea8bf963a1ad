#include "server/store/change_log.h"

#include "core/base/error.h"
#include "proto/messages/edits.h"
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"

static const char header[] = "\x93\x02\xa6"
                             "change";
enum {
    HEADER_SIZE = sizeof header - 1
};

/* ---- Records ---- */

void change_log_pack_header(wire_buffer *out) {
    buffer_append(out, header, HEADER_SIZE);
}

void log_record_pack(wire_buffer *out, const log_record *record) {
    buffer_append(out, record->bytes + HEADER_SIZE, record->size - HEADER_SIZE);
}

bool log_record_may_list(const log_record *record, const char *name) {
    return memmem(record->bytes, record->size, name, strlen(name));
}

static ftree_status decode(const char *bytes, const char *only, msgpack_zone *zone,
                           ftree_change *change, ftree_error *error) {
    rpc_message message;
    if (rpc_unpack(bytes, zone, &message) != FTREE_OK)
        return error_no_memory(error);
    wire_decoder decoder = {.zone = zone, .lenient = true, .error = error};
    decode_change(&decoder, message.params, only, change);
    return decoder.status;
}

ftree_status log_record_read(const log_record *record, const char *only, msgpack_zone *zone,
                             ftree_change *change, ftree_error *error) {
    return decode(record->bytes, only, zone, change, error);
}

/* ---- The log ---- */

bool change_log_add(change_log *log, const char *bytes, size_t size, const ftree_change *heading) {
    log_record *record = malloc(sizeof *record + size);
    if (!record || !array_push(&log->records, record)) {
        free(record);
        return false;
    }
    record->size = size;
    record->omitted = heading->omitted > 0;
    record->only_locks = !strcmp(heading->method, "lock") || !strcmp(heading->method, "unlock");
    memcpy(record->bytes, bytes, size);
    log->bytes += size;
    log->newest++;
    return true;
}

static void free_record(change_log *log, size_t index) {
    log->bytes -= log->records.items[index]->size;
    free(log->records.items[index]);
}

uint64_t change_log_next_trimmed(const change_log *log) {
    uint64_t trimmed = log->trimmed;
    for (size_t bytes = log->bytes; bytes > log->max_bytes && trimmed + 1 < log->newest;)
        bytes -= change_log_at(log, ++trimmed)->size;
    return trimmed;
}

void change_log_commit(change_log *log) {
    for (uint64_t trimmed = change_log_next_trimmed(log); log->trimmed < trimmed; log->trimmed++)
        free_record(log, log->first++);
    log->committed = log->newest;
    if (log->first <= log->records.count / 2)
        return;
    log->records.count -= log->first;
    memmove(log->records.items, log->records.items + log->first,
            log->records.count * sizeof(log_record *));
    log->first = 0;
}

void change_log_drop_pending(change_log *log) {
    for (; log->newest > log->committed; log->newest--)
        free_record(log, --log->records.count);
}

void change_log_free(change_log *log) {
    for (size_t i = log->first; i < log->records.count; i++)
        free_record(log, i);
    free(log->records.items);
    size_t max_bytes = log->max_bytes;
    memset(log, 0, sizeof *log);
    log->max_bytes = max_bytes;
}

static bool is_record(const char *bytes, size_t size) {
    wire_scan scan;
    scan_reset(&scan);
    return size > HEADER_SIZE && memcmp(bytes, header, HEADER_SIZE) == 0 &&
           scan_message(&scan, bytes, size, MAX_CHANGE_BYTES) == SCAN_WHOLE && scan.size == size;
}

ftree_status change_log_restore(change_log *log, uint64_t revision, const char *bytes, size_t size,
                                ftree_error *error) {
    /* Someone has deleted rows. What is older than the gap cannot be relied on. */
    if (revision != log->newest + 1) {
        change_log_free(log);
        log->trimmed = log->committed = log->newest = revision - 1;
    }
    msgpack_zone zone;
    if (!msgpack_zone_init(&zone, MSGPACK_ZONE_CHUNK_SIZE))
        return error_no_memory(error);
    ftree_change heading;
    ftree_status status =
        is_record(bytes, size) ? decode(bytes, "", &zone, &heading, error) : FTREE_INVALID;
    if (status == FTREE_INVALID ||
        (status == FTREE_OK && (heading.revision != revision || revision == 0)))
        status = error_set(error, FTREE_INVALID, NULL, "revision %ju of the log cannot be read",
                           (uintmax_t)revision);
    if (status == FTREE_OK && !change_log_add(log, bytes, size, &heading))
        status = error_no_memory(error);
    msgpack_zone_destroy(&zone);
    change_log_commit(log);
    return status;
}
