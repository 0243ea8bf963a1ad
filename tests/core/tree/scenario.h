/* A tree and its model, taken through the same random writes. */
#ifndef TESTS_CORE_TREE_SCENARIO_H
#define TESTS_CORE_TREE_SCENARIO_H

#include "tests/core/tree/fixture.h"
#include "tests/core/tree/model.h"

#include <frametree/query.h>

/* Stamps are whole ticks from the start, so that they often repeat. */
#define TICK (125 * MILLISECOND)

enum {
    QUERY_SOURCES = 2
};

typedef struct scenario {
    uint64_t seed;
    int step;
    ftree_time now; /* on both of the tree's clocks */
    bool rigid;     /* no scale and no shear */
    ftree_tree *tree;
    model world;
    /* A prepared query on `tree`, which is kept through many writes. */
    ftree_query *query;
    int query_target, query_sources[QUERY_SOURCES];
    /* How often each outcome has come up, by which a test shows that it tried them. */
    int writes[WRITE_KINDS][FTREE_GAP + 1], reads[FTREE_GAP + 1];
    int gaps, resumptions;
} scenario;

scenario *scenario_create(uint64_t seed, ftree_time start, bool rigid);
void scenario_destroy(scenario *run);
/* An empty tree with the scenario's clocks and limits. */
ftree_tree *scenario_make_tree(scenario *run);

bool one_in(scenario *run, int chances);
/* Mostly a frame that exists. */
int scenario_frame(scenario *run);
/* It stops at the ends of time. */
ftree_time scenario_from_now(const scenario *run, ftree_time nanoseconds);

/* Lets some time pass, and makes up a write, which is often one that must be refused. */
void scenario_invent(scenario *run, model_write *write);
/* `removed` counts the frames that the tree says it has removed. */
ftree_status scenario_send(scenario *run, const model_write *write, size_t *removed);
/* Gives the write to the tree and the model, which must agree on its outcome. */
void scenario_apply(scenario *run, const model_write *write);

/* Compares the listing of `tree`, and some random reads of every kind, with the model. */
void scenario_compare(scenario *run, const ftree_tree *tree);

#endif
