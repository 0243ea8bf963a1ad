#include "core/base/hash.h"
#include "core/base/hash_index.h"
#include "core/base/name.h"
#include "tests/core/tree/fixture.h"

#include <stdio.h>

enum {
    VALUES = 200
};

static int times_found(const hash_index *index, uint32_t hash, uint32_t value) {
    index_probe probe = index_start(hash);
    int found = 0;
    for (uint32_t next; (next = index_next(index, &probe)) != INDEX_NONE;)
        found += next == value;
    return found;
}

/* The hashes crowd around the end of the table, where probes wrap. */
START_TEST(values_are_found_through_collisions_growth_and_removal) {
    static const int spreads[] = {1, 8, 300, 1 << 30};
    uint64_t seed = (uint64_t)_i;
    uint32_t hashes[VALUES], count = 0;
    bool present[VALUES] = {0};
    for (int i = 0; i < VALUES; i++)
        hashes[i] = (uint32_t)(random_below(&seed, spreads[_i]) - spreads[_i] / 2 - 1);
    hash_index index = {0};
    for (int step = 0; step < 1000; step++) {
        uint32_t value = (uint32_t)random_below(&seed, VALUES);
        if (present[value]) {
            index_remove(&index, hashes[value], value);
            count--;
        } else {
            expect(index_reserve(&index, ++count), "out of memory");
            index_insert(&index, hashes[value], value);
        }
        present[value] = !present[value];
        expect(index.count == count, "the count is wrong");
        for (uint32_t i = 0; i < VALUES; i++)
            expect(times_found(&index, hashes[i], i) == present[i], "step %d lost %u", step, i);
    }
    index_free(&index);
}
END_TEST

START_TEST(it_maps_numbers_and_is_usable_after_being_freed) {
    hash_index index = {0};
    for (uint32_t stride = 1; stride <= 1 << 16; stride <<= 8) {
        ck_assert_uint_eq(index_get(&index, 0), INDEX_NONE);
        for (uint32_t i = 0; i < 5000; i++)
            expect(index_put(&index, i * stride, i), "out of memory");
        for (uint32_t i = 0; i < 10000; i++)
            expect(index_get(&index, i * stride) == (i < 5000 ? i : INDEX_NONE), "%u is wrong", i);
        index_free(&index);
    }
    ck_assert(!index_reserve(&index, SIZE_MAX));
}
END_TEST

START_TEST(names_that_differ_by_a_number_spread_evenly) {
    static const char *const prefixes[] = {"", "f", "link_", "warehouse/robot/arm/link_"};
    int buckets[256] = {0};
    for (int i = 0; i < 25600; i++) {
        char name[64];
        int length =
            snprintf(name, sizeof name, "%s%d%s", prefixes[_i / 2], i, _i % 2 ? "/tool" : "");
        buckets[hash_bytes(0, name, (size_t)length) % 256]++;
    }
    for (int i = 0; i < 256; i++)
        assert_near(buckets[i], 100, 50);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("index");
    TCase *tests = tcase_create("index");
    tcase_add_loop_test(tests, values_are_found_through_collisions_growth_and_removal, 0, 4);
    tcase_add_test(tests, it_maps_numbers_and_is_usable_after_being_freed);
    tcase_add_loop_test(tests, names_that_differ_by_a_number_spread_evenly, 0, 8);
    suite_add_tcase(suite, tests);
    return suite;
}
