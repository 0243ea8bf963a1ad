/* Whatever the fast path reads, the general code reads the same. */
#include "core/tree/storage/transform.h"
#include "proto/messages/lookup_fast.h"
#include "proto/messages/poses.h"
#include "proto/messages/request.h"
#include "tests/proto/wire.h"

static const uint64_t numbers[] = {0, 200, 60000, 4000000000, INT64_MAX};
static const char *const names[] = {"a", "/base", "a name that is too long for one byte of header"};

/* Returns the size that the fast path has read. */
typedef size_t comparison(test_wire *wire, const char *bytes, size_t size);

static size_t compare_lookup(test_wire *wire, const char *bytes, size_t size) {
    fast_lookup fast;
    size = fast_read_lookup(bytes, size, &fast);
    if (size == 0)
        return 0;
    buffer_append(&wire->out, bytes, size);
    rpc_message message = wire_receive(wire);
    rpc_request request;
    request_decode(&wire->decoder, METHOD_LOOKUP, message.params, &request);
    expect_decoded(wire);
    expect(message.type == RPC_REQUEST && method_find(message.method) == METHOD_LOOKUP &&
               message.id == fast.id && strcmp(request.target, fast.target) == 0 &&
               strcmp(request.source, fast.source) == 0 &&
               request.lookup.time.kind == fast.time.kind &&
               request.lookup.time.instant == fast.time.instant,
           "the requests differ");
    return size;
}

static size_t compare_reply(test_wire *wire, const char *bytes, size_t size) {
    fast_reply reply;
    size = fast_read_reply(bytes, size, &reply);
    if (size == 0)
        return 0;
    buffer_append(&wire->out, bytes, size);
    rpc_message message = wire_receive(wire);
    ftree_result fast, general;
    memset(&fast, 1, sizeof fast);
    fast_reply_to_result(&reply, &fast);
    decode_result(&wire->decoder, message.result, &general);
    expect_decoded(wire);
    expect(message.type == RPC_REPLY && !message.error && message.id == reply.id &&
               transform_equal(&fast.transform, &general.transform) &&
               fast.has_stamp == general.has_stamp && fast.stamp == general.stamp &&
               !fast.at_rest && !fast.restored && !fast.root[0],
           "the replies differ");
    return size;
}

/* Tries the message whole, cut at each byte, and with each byte changed to each other. */
static void try_damaged(wire_buffer *message, comparison *compare) {
    test_wire wire;
    wire_open(&wire);
    ck_assert_uint_eq(compare(&wire, message->data, message->size), message->size);
    /* At the end of their allocation, so that a sanitizer sees any read beyond them. */
    char *bytes = malloc(message->size), *end = bytes + message->size;
    for (size_t size = 0; size < message->size; size++)
        ck_assert_uint_eq(compare(&wire, memcpy(end - size, message->data, size), size), 0);
    for (size_t at = 0; at < message->size; at++) {
        memcpy(bytes, message->data, message->size);
        for (int value = 0; value < 256; value++) {
            bytes[at] = (char)value;
            compare(&wire, bytes, message->size);
        }
    }
    free(bytes);
    wire_close(&wire);
    buffer_free(message);
}

START_TEST(a_lookup_is_read_as_the_general_code_reads_it) {
    rpc_request request = {METHOD_LOOKUP, .target = names[_i % 3], .source = names[_i / 2]};
    if (_i < 5)
        request.lookup.time = ftree_at((ftree_time)numbers[_i]);
    wire_buffer message = {0};
    expect_ok(request_pack(&message, numbers[_i % 4], &request, &error));
    try_damaged(&message, compare_lookup);
}
END_TEST

START_TEST(a_reply_is_read_as_the_general_code_reads_it) {
    ftree_result result = {ftree_rigid((ftree_pose){{1.5, -2, 1e308}, {0, 0.6, 0, -0.8}}),
                           .has_stamp = _i < 5, .stamp = _i < 5 ? (ftree_time)numbers[_i] : 0};
    wire_buffer message = {0};
    rpc_pack_success(&message, numbers[_i % 4]);
    pack_result(&message, &result);
    try_damaged(&message, compare_reply);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("lookup_fast");
    TCase *tests = tcase_create("lookup_fast");
    tcase_add_loop_test(tests, a_lookup_is_read_as_the_general_code_reads_it, 0, 6);
    tcase_add_loop_test(tests, a_reply_is_read_as_the_general_code_reads_it, 0, 6);
    suite_add_tcase(suite, tests);
    return suite;
}
