/* The scanner and the unpacker, against msgpack-c's own. */
#include "proto/wire/rpc.h"
#include "proto/wire/scan.h"
#include "proto/wire/unpack.h"
#include "tests/core/tree/fixture.h"

#define BYTES(literal) literal, sizeof(literal) - 1

static scan_result scan_whole(const char *bytes, size_t size, size_t max_size) {
    wire_scan scan;
    scan_reset(&scan);
    return scan_message(&scan, bytes, size, max_size);
}

static bool unpacks_as_msgpack_does(const char *bytes, size_t size) {
    msgpack_zone *zone = msgpack_zone_new(64);
    msgpack_object ours, theirs;
    size_t end = 0;
    bool same = msgpack_unpack(bytes, size, &end, zone, &theirs) == MSGPACK_UNPACK_SUCCESS &&
                unpack_scanned(bytes, zone, &ours);
    /* Packed again, since msgpack_object_equal finds no NaN equal to itself. */
    wire_buffer a = {0}, b = {0};
    same = same && msgpack_pack_object(PACKER(&a), ours) == 0 &&
           msgpack_pack_object(PACKER(&b), theirs) == 0 && a.size == b.size &&
           memcmp(a.data, b.data, a.size) == 0;
    buffer_free(&a);
    buffer_free(&b);
    msgpack_zone_free(zone);
    return same;
}

/* Returns how many levels it nests. */
static int pack_anything(wire_buffer *out, uint64_t *seed, int levels) {
    static const char filler[70000] = {'\xdd', '\xc1', '\xdf'};
    static const size_t sizes[] = {0, 1, 2, 3, 4, 8, 16, 31, 32, 255, 256, sizeof filler};
    size_t size = sizes[random_below(seed, random_below(seed, 20) ? 11 : 12)];
    int kind = random_below(seed, levels > 0 ? 16 : 9), shift = random_below(seed, 64), deepest = 0;
    if (kind == 0)
        (shift % 3 ? pack_bool(out, shift % 2) : pack_nil(out));
    else if (kind <= 2)
        pack_uint(out, random_bits(seed) >> shift);
    else if (kind == 3)
        pack_int(out, -(int64_t)(random_bits(seed) >> 1 >> shift));
    else if (kind == 4)
        msgpack_pack_float(PACKER(out), 1.5F);
    else if (kind == 5)
        pack_double(out, 1.5);
    else if (kind == 6)
        msgpack_pack_str_with_body(PACKER(out), filler, size);
    else if (kind == 7)
        pack_bytes(out, filler, size);
    else if (kind == 8)
        msgpack_pack_ext_with_body(PACKER(out), filler, size, 5);
    if (kind <= 8)
        return 0;

    bool map = kind % 3 == 0;
    int count = levels == 1 && size > 16 ? 17 : random_below(seed, 3);
    if (shift % 8) {
        (map ? pack_map : pack_array)(out, (size_t)count);
    } else {
        open_list wide = map ? open_map(out) : open_array(out);
        wide.count = (uint32_t)count;
        list_close(&wide);
    }
    for (int i = 0; i < count * (map ? 2 : 1); i++) {
        int depth = pack_anything(out, seed, levels - 1);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest + 1;
}

START_TEST(a_message_ends_at_its_last_byte_however_it_arrives) {
    uint64_t seed = (uint64_t)_i;
    int too_deep = 0, rounds = 300;
    for (int round = 0; round < rounds; round++) {
        wire_buffer out = {0};
        rpc_pack_notification(&out, "note");
        int wrapping = random_below(&seed, MAX_NESTING);
        for (int i = 0; i < wrapping; i++)
            pack_array(&out, 1);
        bool deep = 1 + wrapping + pack_anything(&out, &seed, 1 + round % 8) > MAX_NESTING;
        too_deep += deep;
        size_t size = out.size;
        rpc_pack_notification(&out, "the next one");

        /* What has not arrived is a byte that msgpack never uses. */
        char *arrived = memset(malloc(out.size), 0xc1, out.size);
        wire_scan scan;
        scan_reset(&scan);
        scan_result result = SCAN_PARTIAL;
        for (size_t have = 0; result == SCAN_PARTIAL;) {
            size_t more = _i == 0 ? 1 : _i == 1 ? (size_t)random_below(&seed, 12) : out.size;
            memcpy(arrived + have, out.data + have, more);
            result = scan_message(&scan, arrived, have += more, size);
            expect((result == SCAN_PARTIAL) == (have < size), "it is %d at %zu of %zu", result,
                   have, size);
        }
        expect(result == (deep ? SCAN_TOO_DEEP : SCAN_WHOLE) && scan.size == size, "round %d",
               round);
        expect(deep || unpacks_as_msgpack_does(out.data, size), "round %d", round);
        expect(scan_whole(out.data, out.size, size - 1) == SCAN_TOO_LARGE, "it fits in too little");
        free(arrived);
        buffer_free(&out);
    }
    ck_assert(too_deep > 5 && too_deep < rounds / 2);
}
END_TEST

START_TEST(damaged_bytes_that_scan_whole_unpack_as_msgpack_does) {
    uint64_t seed = 1;
    int whole = 0;
    for (int round = 0; round < 20000; round++) {
        wire_buffer out = {0};
        rpc_pack_request(&out, 1, "a");
        pack_anything(&out, &seed, 3);
        out.data[random_below(&seed, out.size < 30 ? (int)out.size : 30)] =
            (char)random_bits(&seed);
        wire_scan scan;
        scan_reset(&scan);
        if (scan_message(&scan, out.data, out.size, MAX_MESSAGE_BYTES) == SCAN_WHOLE) {
            expect(unpacks_as_msgpack_does(out.data, scan.size), "round %d", round);
            whole++;
        }
        buffer_free(&out);
    }
    ck_assert_int_gt(whole, 5000);
}
END_TEST

START_TEST(a_header_that_declares_too_much_is_refused_at_once) {
    static const unsigned char headers[] = {0xc6, 0xc9, 0xdb, 0xdd, 0xdf};
    char bytes[] = "\x93\x02\xa0?\xff\xff\xff\xff";
    bytes[3] = (char)headers[_i];
    ck_assert_int_eq(scan_whole(BYTES(bytes) - 1, MAX_MESSAGE_BYTES), SCAN_PARTIAL);
    ck_assert_int_eq(scan_whole(BYTES(bytes), MAX_MESSAGE_BYTES), SCAN_TOO_LARGE);
}
END_TEST

START_TEST(declared_counts_add_up) {
    static const char twice_40_million[] = "\x93\x02\xa0\xdd\x02\x62\x5a\x00\xdd\x02\x62\x5a\x00";
    ck_assert_int_eq(scan_whole(twice_40_million, 8, MAX_MESSAGE_BYTES), SCAN_PARTIAL);
    ck_assert_int_eq(scan_whole(BYTES(twice_40_million), MAX_MESSAGE_BYTES), SCAN_TOO_LARGE);
}
END_TEST

/* Either would make the unpacker fail or take too much memory, but the stream can be read on. */
START_TEST(too_many_values_or_levels_are_passed_over) {
    wire_buffer out = {0};
    size_t count = _i == 0 ? MAX_VALUES - 4 : _i == 1 ? MAX_VALUES - 3 : 1000000;
    rpc_pack_notification(&out, "note");
    pack_array(&out, _i < 2 ? count : 1);
    ck_assert(buffer_reserve(&out, count));
    memset(out.data + out.size, _i < 2 ? 0 : 0x91, count);
    out.size += count;
    out.data[out.size - 1] = 0;
    wire_scan scan;
    scan_reset(&scan);
    static const scan_result results[] = {SCAN_WHOLE, SCAN_TOO_MANY_VALUES, SCAN_TOO_DEEP};
    ck_assert_int_eq(scan_message(&scan, out.data, out.size, MAX_MESSAGE_BYTES), results[_i]);
    ck_assert_uint_eq(scan.size, out.size);
    buffer_free(&out);
}
END_TEST

START_TEST(other_protocols_are_told_by_their_first_bytes) {
    static const char *const openings[] = {"G",    "{",    "\x16",        "\x92",
                                           "\x95", "\x82", "\x93\x02\xc1"};
    ck_assert_int_eq(scan_whole(openings[_i], strlen(openings[_i]), 100), SCAN_NOT_RPC);
}
END_TEST

START_TEST(the_id_of_a_request_is_read_from_its_first_bytes) {
    static const uint64_t ids[] = {0, 127, 128, 65535, 65536, UINT32_MAX, UINT64_MAX};
    wire_buffer out = {0};
    rpc_pack_request(&out, ids[_i], "");
    uint64_t id;
    ck_assert(rpc_peek_id(out.data, out.size - 1, &id) && id == ids[_i]);
    ck_assert(!rpc_peek_id(out.data, out.size - 2, &id));
    out.data[1] = RPC_REPLY;
    ck_assert(!rpc_peek_id(out.data, out.size, &id));
    buffer_free(&out);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("scan");
    TCase *tests = tcase_create("scan");
    tcase_add_loop_test(tests, a_message_ends_at_its_last_byte_however_it_arrives, 0, 3);
    tcase_add_test(tests, damaged_bytes_that_scan_whole_unpack_as_msgpack_does);
    tcase_add_loop_test(tests, a_header_that_declares_too_much_is_refused_at_once, 0, 5);
    tcase_add_test(tests, declared_counts_add_up);
    tcase_add_loop_test(tests, too_many_values_or_levels_are_passed_over, 0, 3);
    tcase_add_loop_test(tests, other_protocols_are_told_by_their_first_bytes, 0, 7);
    tcase_add_loop_test(tests, the_id_of_a_request_is_read_from_its_first_bytes, 0, 7);
    suite_add_tcase(suite, tests);
    return suite;
}
