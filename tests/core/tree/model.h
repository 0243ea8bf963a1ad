/* The protocol's rules for a dozen frames, written the slow and obvious way. A write works on a
 * copy of the whole model, and a read searches from the start and multiplies matrices.
 *
 * Where several refusals apply the protocol does not say which one is given, so the model answers
 * with a set of them, as bits. */
#ifndef TESTS_CORE_TREE_MODEL_H
#define TESTS_CORE_TREE_MODEL_H

#include "tests/core/tree/exact.h"

#define MODEL_HISTORY INT64_C(3000000000)
#define FAULT(status) (1U << (status))

enum {
    MODEL_NAMES = 12, /* of frames, and of joints */
    MODEL_MAX_FRAMES = MODEL_NAMES - 1,
    MODEL_MAX_EVENTS = 40,
    NOBODY = -1,
    REMOVED = MODEL_NAMES /* added to the parent of a past event when that frame is removed */
};

extern const char *const frame_names[MODEL_NAMES], *const joint_names[MODEL_NAMES];
/* A name's place in its list; NOBODY for NULL. */
int number_of(const char *name);

/* A sample, or a pin: a static link that holds until the next event. */
typedef struct model_event {
    exact_sample sample; /* of a pin, only the stamp */
    exact_matrix pin;
    bool is_pin;
    int parent;
} model_event;

typedef struct model_frame {
    bool exists, reparented;
    int parent;
    ftree_frame definition; /* as it was set, but for `rest`, which follows later writes */
    ftree_time refreshed;   /* when "latest" last changed */
    unsigned links, writes; /* how often it has had a new link, and samples */
    int event_count;
    model_event events[MODEL_MAX_EVENTS];

    /* The samples that `reparent` has overruled, if `overrules`. */
    bool overrules;
    int overruled_parent;
    ftree_time overruled_from, overruled_until;

    /* The events from before a jump of the stamps, until it is confirmed. */
    int aside_count, confirmations;
    model_event aside[MODEL_MAX_EVENTS];
} model_frame;

typedef struct model {
    model_frame frames[MODEL_NAMES];
} model;

typedef enum write_kind {
    WRITE_SET,
    WRITE_REPARENT,
    WRITE_REMOVE,
    WRITE_PUBLISH, /* the first that is not durable */
    WRITE_SET_JOINTS,
    WRITE_CLEAR,
    WRITE_KINDS
} write_kind;

typedef struct model_write {
    write_kind kind;
    const char *frame; /* to replace, reparent, remove or clear */
    const char *parent;
    bool recursive, keep_samples;
    ftree_lookup_options lookup; /* for `reparent` */
    ftree_write_options options;
    size_t count;
    ftree_frame frames[MODEL_NAMES];
    ftree_sample samples[2 * MODEL_NAMES];
    ftree_position positions[MODEL_NAMES];
} model_write;

/* Returns the faults, and then leaves the model of no use. Both clocks read `now`. */
unsigned model_apply(model *world, const model_write *write, ftree_time now);

typedef struct model_answer {
    unsigned faults;
    unsigned culprits; /* as bits, the frames that have a fault of their own */
    exact_matrix matrix;
    ftree_time stamp;
    bool has_stamp, at_rest, gap;
    int ancestor;
} model_answer;

/* Shear is left for the caller to judge. */
model_answer model_lookup(const model *world, int target, int source,
                          const ftree_lookup_options *options, ftree_time now);

/* Returns the median interval between the samples among these events, or 0 if there is none. */
real model_usual_interval(const model_event *events, int count);
/* The last event at or before the instant, or NOBODY. */
int model_event_at(const model_frame *frame, ftree_time instant);
/* At an instant whose event is a sample. */
exact_sample model_sample_at(const model *world, const model_frame *frame, ftree_time instant,
                             ftree_interpolation interpolation);
/* What the frame's transform stands for under its present parent. */
ftree_rest model_rest(const model_frame *frame);
real model_rest_position(const model *world, int frame);
int model_find_joint(const model *world, const char *name);
bool model_is_under(const model *world, int frame, int ancestor);

#endif
