#include "proto/messages/metrics.h"

enum {
    MAX_BOUNDS = 256
};

/* ---- Packing ---- */

static void pack_histogram(wire_buffer *out, const ftree_histogram *histogram) {
    open_list map = open_record(out);
    pack_array(list_key(&map, "bounds"), histogram->bound_count);
    for (size_t i = 0; i < histogram->bound_count; i++)
        pack_double(out, histogram->bounds[i]);
    pack_array(list_key(&map, "counts"), histogram->bound_count);
    for (size_t i = 0; i < histogram->bound_count; i++)
        pack_uint(out, histogram->counts[i]);
    pack_uint(list_key(&map, "count"), histogram->count);
    pack_double(list_key(&map, "sum"), histogram->sum);
    list_close(&map);
}

static void pack_method(wire_buffer *out, const ftree_method_metrics *method) {
    open_list map = open_record(out);
    pack_uint(list_key(&map, "requests"), method->requests);
    pack_map(list_key(&map, "errors"), method->code_count);
    for (size_t i = 0; i < method->code_count; i++) {
        pack_text(out, method->errors[i].code);
        pack_uint(out, method->errors[i].count);
    }
    pack_histogram(list_key(&map, "latency"), &method->latency);
    list_close(&map);
}

void pack_metrics(wire_buffer *out, const ftree_metrics *metrics) {
    open_list map = open_record(out);
    pack_map(list_key(&map, "methods"), metrics->method_count);
    for (size_t i = 0; i < metrics->method_count; i++) {
        pack_text(out, metrics->methods[i].name);
        pack_method(out, &metrics->methods[i]);
    }
    pack_histogram(list_key(&map, "commit_time"), &metrics->commit_time);
    pack_uint(list_key(&map, "failed_commits"), metrics->failed_commits);
    pack_uint(list_key(&map, "resident_bytes"), metrics->resident_bytes);
    pack_uint(list_key(&map, "log_bytes"), metrics->log_bytes);
    pack_double(list_key(&map, "cpu_seconds"), metrics->cpu_seconds);
    list_close(&map);
}

/* ---- Decoding ---- */

static wire_value field(wire_decoder *decoder, wire_value map, const char *key) {
    wire_value found;
    decode_fields(decoder, map, "metrics", (const char *[]){key, NULL}, ALL_KEYS, &found);
    return decode_required(decoder, found, key);
}

static uint64_t count_field(wire_decoder *decoder, wire_value map, const char *key) {
    return decode_count(decoder, field(decoder, map, key), key);
}

static ftree_histogram decode_histogram(wire_decoder *decoder, wire_value value) {
    msgpack_object_array given =
        decode_array(decoder, field(decoder, value, "counts"), "counts", MAX_BOUNDS);
    msgpack_object_array ends =
        decode_array(decoder, field(decoder, value, "bounds"), "bounds", MAX_BOUNDS);
    if (ends.size != given.size)
        decode_fail(decoder, FTREE_INVALID, "a histogram needs one count for each bound");
    double *bounds = decode_allocate(decoder, given.size, sizeof *bounds);
    uint64_t *counts = decode_allocate(decoder, given.size, sizeof *counts);
    if (!bounds || !counts)
        return (ftree_histogram){0};
    for (uint32_t i = 0; i < given.size; i++) {
        bounds[i] = decode_number(decoder, &ends.ptr[i], "bounds");
        counts[i] = decode_count(decoder, &given.ptr[i], "counts");
    }
    return (ftree_histogram){bounds, counts, given.size, count_field(decoder, value, "count"),
                             decode_number(decoder, field(decoder, value, "sum"), "sum")};
}

static ftree_method_metrics decode_method(wire_decoder *decoder, const msgpack_object_kv *entry) {
    msgpack_object_map codes = decode_map(decoder, field(decoder, &entry->val, "errors"), "errors");
    ftree_error_count *errors = decode_allocate(decoder, codes.size, sizeof *errors);
    for (uint32_t i = 0; errors && i < codes.size; i++)
        errors[i] = (ftree_error_count){decode_text(decoder, &codes.ptr[i].key, "code"),
                                        decode_count(decoder, &codes.ptr[i].val, "errors")};
    return (ftree_method_metrics){
        decode_text(decoder, &entry->key, "method"), count_field(decoder, &entry->val, "requests"),
        errors, codes.size, decode_histogram(decoder, field(decoder, &entry->val, "latency"))};
}

void decode_metrics(wire_decoder *decoder, wire_value value, ftree_metrics *metrics) {
    msgpack_object_map given = decode_map(decoder, field(decoder, value, "methods"), "methods");
    ftree_method_metrics *methods = decode_allocate(decoder, given.size, sizeof *methods);
    for (uint32_t i = 0; methods && i < given.size; i++)
        methods[i] = decode_method(decoder, &given.ptr[i]);
    *metrics = (ftree_metrics){
        .methods = methods,
        .method_count = given.size,
        .commit_time = decode_histogram(decoder, field(decoder, value, "commit_time")),
        .failed_commits = count_field(decoder, value, "failed_commits"),
        .resident_bytes = count_field(decoder, value, "resident_bytes"),
        .log_bytes = count_field(decoder, value, "log_bytes"),
        .cpu_seconds = decode_number(decoder, field(decoder, value, "cpu_seconds"), "cpu_seconds")};
}
