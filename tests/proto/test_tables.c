/* Tests every row of the lists of methods, parameters and options. A new row is covered without a
 * change here. A new type does not compile until it has an example. */
#include "proto/messages/edits.h"
#include "proto/messages/frames.h"
#include "proto/messages/lookup_fast.h"
#include "proto/messages/request.h"
#include "tests/proto/wire.h"

#include <stdio.h>

/* ---- For each type, a value that is not the default ---- */

static const char *const names[] = {"a", "b"};
static const double numbers[] = {1, 2, 3};

#define example_flag(out) pack_bool(out, true)
#define example_text(out) pack_text(out, key)
#define example_count(out) pack_uint(out, 7 + row)
#define example_number(out) pack_double(out, 0.5 + row)
#define example_word(out) pack_text(out, option_specs[row].words[1])
#define example_when(out) pack_text(out, "common")
#define example_names(out) pack_names(out, names, 2)
#define example_times(out) pack_bytes(out, numbers, sizeof numbers)
#define example_instants example_times
#define example_float example_number
#define example_bound example_number
#define example_flag_word example_word
#define example_source_time example_count
#define example_stamp example_count
#define example_as_of example_count
#define example_instant example_count
#define example_text_or_nil example_text
#define example_names_or_nil example_names
#define example_points example_times
#define example_if_revision example_count
#define example_count_or_nil example_count
#define example_replace example_names
#define example_some_names example_names

static void example_transform(wire_buffer *out) {
    open_list map = open_record(out);
    pack_transform(&map, &(ftree_transform){.pose = ftree_pose_identity()});
    list_close(&map);
}

static void example_updates(wire_buffer *out) {
    pack_array(out, 1);
    pack_update(out, &(ftree_update){.frame = "a", .rotation = &(ftree_quat){0, 1, 0, 0}});
}

static void example_frames(wire_buffer *out) {
    pack_array(out, 1);
    pack_frame(out, &(ftree_frame){.name = "a", .kind = FTREE_ROOT});
}

static void example_samples(wire_buffer *out) {
    pack_array(out, 1);
    pack_sample(out, &(ftree_sample){.frame = "a"});
}

static void example_positions(wire_buffer *out) {
    pack_map(out, 1);
    pack_text(out, "elbow");
    pack_double(out, 0.25);
}

#define EXAMPLE(id, name, type)                                                                    \
    if (row == (id)) {                                                                             \
        key = (name);                                                                              \
        example_##type(out);                                                                       \
    }

static void pack_example_option(wire_buffer *out, unsigned row) {
    const char *key;
#define X(id, name, type, ...) EXAMPLE(OPTION_##id, name, type)
    RPC_OPTIONS(X)
#undef X
}

static void pack_example_parameter(wire_buffer *out, unsigned row) {
    const char *key;
#define X(id, name, type, ...) EXAMPLE(PARAMETER_##id, name, type)
    RPC_PARAMETERS(X)
#undef X
}

static void pack_example(wire_buffer *out, rpc_method method, option_set options) {
    const method_shape *shape = &method_shapes[method];
    rpc_pack_request(out, 1, shape->name);
    pack_array(out, method_parameter_count(shape) + 1);
    for (uint32_t i = 0; i < method_parameter_count(shape); i++)
        pack_example_parameter(out, shape->parameters[i]);
    open_list map = open_record(out);
    for (unsigned option = 0; option < OPTION_COUNT; option++)
        if (options >> option & 1)
            pack_example_option(list_key(&map, option_keys[option]), option);
    list_close(&map);
}

/* ---- Tests ---- */

/* Returns the status of decoding. A request that decodes must pack to the same bytes. */
static ftree_status round_trip(rpc_method method, option_set options) {
    test_wire wire;
    wire_open(&wire);
    pack_example(&wire.out, method, options);
    size_t size = wire.out.size;
    rpc_message message = wire_receive(&wire);
    ck_assert_int_eq(method_find(message.method), method);
    rpc_request request;
    request_decode(&wire.decoder, method, message.params, &request);
    ftree_status status = wire.decoder.status;
    wire_buffer again = {0};
    if (status == FTREE_OK) {
        expect_ok(request_pack(&again, 1, &request, &error));
        expect(again.size == size && memcmp(again.data, wire.out.data, size) == 0,
               "'%s' changed on the way", method_shapes[method].name);
    }
    buffer_free(&again);
    wire_close(&wire);
    return status;
}

START_TEST(each_option_of_a_method_round_trips_and_others_are_refused) {
    const option_set pair = OPTION(FIXED) | OPTION(SOURCE_TIME);
    option_set allowed = method_shapes[_i].options;
    ck_assert_int_eq(round_trip(_i, 0), FTREE_OK);
    ck_assert_int_eq(round_trip(_i, allowed), FTREE_OK);
    for (int option = 0; option < OPTION_COUNT; option++) {
        option_set one = (option_set)1 << option;
        expect(round_trip(_i, one & pair ? pair : one) ==
                   (allowed & one ? FTREE_OK : FTREE_INVALID),
               "'%s' of '%s'", option_keys[option], method_shapes[_i].name);
    }
}
END_TEST

START_TEST(each_option_belongs_to_a_method) {
    option_set used = 0;
    for (int method = 0; method < METHOD_UNKNOWN; method++)
        used |= method_shapes[method].options;
    for (int option = 0; option < OPTION_COUNT; option++)
        expect(used >> option & 1, "no method takes '%s'", option_keys[option]);
}
END_TEST

static bool fast_path_takes(option_set options, bool at_instant) {
    wire_buffer out = {0};
    rpc_pack_request(&out, 1, "lookup");
    pack_array(&out, 3);
    pack_text(&out, "a");
    pack_text(&out, "b");
    open_list map = open_record(&out);
    if (at_instant)
        pack_int(list_key(&map, "time"), 5);
    for (unsigned option = 0; option < OPTION_COUNT; option++)
        if (options >> option & 1)
            pack_example_option(list_key(&map, option_keys[option]), option);
    list_close(&map);
    fast_lookup lookup;
    bool taken = fast_read_lookup(out.data, out.size, &lookup) > 0;
    buffer_free(&out);
    return taken;
}

START_TEST(the_fast_path_declines_all_but_an_instant) {
    for (int at_instant = 0; at_instant < 2; at_instant++) {
        ck_assert(fast_path_takes(0, at_instant));
        for (int option = 0; option < OPTION_COUNT; option++)
            expect(!fast_path_takes((option_set)1 << option, at_instant), "it took '%s'",
                   option_keys[option]);
    }
}
END_TEST

START_TEST(a_record_holds_more_than_15_keys) {
    test_wire wire;
    wire_open(&wire);
    rpc_pack_success(&wire.out, 1);
    open_list map = open_record(&wire.out);
    for (int i = 0; i < _i; i++)
        pack_int(list_key(&map, "key"), i);
    list_close(&map);
    msgpack_object_map read = wire_receive(&wire).result->via.map;
    ck_assert_int_eq(read.size, _i);
    for (int i = 0; i < _i; i++)
        ck_assert(value_equals(&read.ptr[i].key, "key") && read.ptr[i].val.via.i64 == i);
    wire_close(&wire);
}
END_TEST

static void read_page(wire_buffer *text, const char *path) {
    FILE *file = fopen(path, "r");
    ck_assert_ptr_nonnull(file);
    char bytes[4096];
    for (size_t size; (size = fread(bytes, 1, sizeof bytes, file)) > 0;)
        buffer_append(text, bytes, size);
    fclose(file);
}

/* The word must start a code span, and be whole. */
static void expect_documented(const char *text, const char *word) {
    size_t length = strlen(word);
    for (const char *at = text; (at = strchr(at, '`')); at++)
        if (strncmp(at + 1, word, length) == 0 && strchr("` :", at[1 + length]))
            return;
    ck_abort_msg("`%s` is in neither docs/reference/protocol.md nor docs/reference/mirror.md",
                 word);
}

START_TEST(each_method_and_option_is_documented) {
    wire_buffer text = {0};
    read_page(&text, DOCS "/reference/protocol.md");
    read_page(&text, DOCS "/reference/mirror.md");
    buffer_append(&text, "", 1);
    for (int method = 0; method < METHOD_UNKNOWN; method++)
        expect_documented(text.data, method_shapes[method].name);
    for (int option = 0; option < OPTION_COUNT; option++)
        expect_documented(text.data, option_keys[option]);
    buffer_free(&text);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("tables");
    TCase *tests = tcase_create("tables");
    tcase_add_loop_test(tests, each_option_of_a_method_round_trips_and_others_are_refused, 0,
                        METHOD_UNKNOWN);
    tcase_add_test(tests, each_option_belongs_to_a_method);
    tcase_add_test(tests, the_fast_path_declines_all_but_an_instant);
    tcase_add_loop_test(tests, a_record_holds_more_than_15_keys, 14, 18);
    tcase_add_test(tests, each_method_and_option_is_documented);
    suite_add_tcase(suite, tests);
    return suite;
}
