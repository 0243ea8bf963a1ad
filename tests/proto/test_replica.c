/* A copy that is fed only what the tree announces must answer as the model does. */
#include "proto/messages/replica.h"
#include "tests/core/tree/invariants.h"
#include "tests/core/tree/scenario.h"
#include "tests/proto/wire.h"

/* What has changed since the last message. */
typedef struct backlog {
    const ftree_tree *tree;
    unsigned changes[MODEL_NAMES];
    ftree_time from[MODEL_NAMES];
} backlog;

static void note_change(void *context, node_id id, unsigned change, ftree_time samples_from) {
    backlog *log = context;
    int frame = number_of(name_of(log->tree, id));
    if (!log->changes[frame] || samples_from < log->from[frame])
        log->from[frame] = samples_from;
    log->changes[frame] |= change;
}

static void pack_changes(wire_buffer *out, backlog *log) {
    rpc_pack_notification(out, "changes");
    pack_array(out, 1);
    open_list map = open_record(out);
    pack_int(list_key(&map, "clock"), tree_now(log->tree));
    for (int removed = 0; removed < 2; removed++) {
        open_list list = open_array(list_key(&map, removed ? "removed" : "frames"));
        for (int i = 0; i < MODEL_NAMES; i++) {
            node_id id = tree_find_frame(log->tree, frame_names[i]);
            if (log->changes[i] && removed && id == NO_NODE)
                pack_text(list_item(&list), frame_names[i]);
            if (log->changes[i] && !removed && id != NO_NODE)
                replica_pack(list_item(&list), log->tree, id, log->changes[i] & CHANGE_LINK,
                             log->from[i]);
        }
        list_close(&list);
    }
    list_close(&map);
    memset(log->changes, 0, sizeof log->changes);
}

START_TEST(a_copy_follows_random_writes_singly_or_in_bursts) {
    scenario *run = scenario_create(400 + _i, -10 * SECOND, _i % 2);
    ftree_tree *copy = scenario_make_tree(run);
    backlog log = {.tree = run->tree};
    run->tree->observer = note_change;
    run->tree->observer_context = &log;
    test_wire wire;
    wire_open(&wire);
    while (run->step < 2500) {
        model_write write;
        scenario_invent(run, &write);
        scenario_apply(run, &write);
        if (_i >= 2 && !one_in(run, 6))
            continue;
        pack_changes(&wire.out, &log);
        replica_changes changes;
        wire_value params = wire_receive(&wire).params;
        wire.decoder.lenient = true; /* as a mirror's is */
        replica_decode(&wire.decoder, params, &changes);
        if (replica_apply(&wire.decoder, &changes, changes.clock, copy))
            replica_verify(&wire.decoder, copy);
        expect_decoded(&wire);
        scenario_compare(run, copy);
    }
    wire_close(&wire);
    ftree_tree_destroy(copy);
    scenario_destroy(run);
}
END_TEST

Suite *test_suite(void) {
    Suite *suite = suite_create("replica");
    TCase *tests = tcase_create("replica");
    tcase_add_loop_test(tests, a_copy_follows_random_writes_singly_or_in_bursts, 0, 4);
    suite_add_tcase(suite, tests);
    return suite;
}
