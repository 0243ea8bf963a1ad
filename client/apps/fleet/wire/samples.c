#include "client/apps/fleet/wire/samples.h"

#include "client/apps/fleet/base/log.h"

#include <math.h>
#include <string.h>

/* A message ends once it is this full. With one more group it stays below 64 KiB. */
enum {
    FULL_BYTES = 16000,
    MAX_GROUP = 500
};

/* The ages of samples from one write are read one after another, so they differ a little. */
static const double SAME_WRITE_SECONDS = 0.02;

static const size_t VALUE_COUNTS[] = {
    [SAMPLE_NONE] = 0, [SAMPLE_POSITION] = 1, [SAMPLE_POSE] = 7, [SAMPLE_SCALED_POSE] = 10};

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_groups(const sample *a, const sample *b) {
    if (a->stamp != b->stamp)
        return COMPARE(a->stamp, b->stamp);
    return a->kind != b->kind ? COMPARE(a->kind, b->kind) : COMPARE(a->restored, b->restored);
}

bool samples_equal(const sample *a, const sample *b) {
    return compare_groups(a, b) == 0 &&
           memcmp(&a->trs, &b->trs, VALUE_COUNTS[a->kind] * sizeof(double)) == 0;
}

static int compare_samples(const void *left, const void *right) {
    const sample *a = left, *b = right;
    int order = compare_groups(a, b);
    return order ? order : COMPARE(a->refreshed, b->refreshed);
}

void samples_sort(sample_list *list) {
    if (list->count > 1)
        qsort(list->items, list->count, sizeof *list->items, compare_samples);
}

size_t samples_group_size(const sample_list *list, size_t first) {
    const sample *group = &list->items[first];
    size_t size = 1;
    while (first + size < list->count && size < MAX_GROUP &&
           compare_groups(group, &group[size]) == 0 &&
           group[size].refreshed - group->refreshed < SAME_WRITE_SECONDS)
        size++;
    return size;
}

static void write_group(byte_buffer *out, const sample *group, size_t size, double now) {
    put_uint(out, group->kind, 1);
    put_uint(out, group->restored, 1);
    put_uint(out, (uint64_t)group->stamp, 8);
    put_double(out, fmax(now - group->refreshed, 0));
    put_uint(out, size, 2);
    for (size_t i = 0; i < size; i++) {
        put_uint(out, group[i].frame, 2);
        put_uint(out, group[i].run, 1);
        put_doubles(out, &group[i].trs, VALUE_COUNTS[group->kind]);
    }
}

void samples_send(sample_list *list, message_type type, const message_header *header,
                  const message_sink *sink) {
    samples_sort(list);
    byte_buffer message = {0};
    for (size_t at = 0, part = 0; at < list->count; part++) {
        message_start(&message, header);
        for (size_t size; at < list->count && message.count < FULL_BYTES; at += size) {
            size = samples_group_size(list, at);
            write_group(&message, &list->items[at], size, header->sent);
        }
        sink->send(sink->context, type, part, &message);
    }
    free(message.items);
}

static void read_group(byte_reader *in, double sent, sample_list *list) {
    sample each = {.kind = get_choice(in, SAMPLE_SCALED_POSE)};
    each.restored = get_choice(in, 1);
    each.stamp = (ftree_time)get_uint(in, 8);
    each.refreshed = sent - fmax(get_double(in), 0);
    for (size_t left = get_uint(in, 2); left > 0 && !in->failed; left--) {
        each.frame = (uint32_t)get_uint(in, 2);
        each.run = (uint8_t)get_uint(in, 1);
        get_doubles(in, &each.trs, VALUE_COUNTS[each.kind]);
        require_memory(array_push(list, each));
    }
}

void samples_read(byte_reader *in, double sent, sample_list *list) {
    list->count = 0;
    while (in->left > 0 && !in->failed)
        read_group(in, sent, list);
    if (in->failed)
        list->count = 0;
}
