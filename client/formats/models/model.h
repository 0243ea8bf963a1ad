/* The frames of one file, held in memory between a reader and the daemon.
 *
 * Start from zero, set the first three members as needed, and end with model_clear. A function that
 * fails returns false or NULL and leaves the reason in `problem`. Problems and warnings quote the
 * file, so they must be escaped before they are shown.
 *
 * A `place` says where in the file something is, as in `line 12, joint "elbow"`; it may be NULL. */
#ifndef CLIENT_FORMATS_MODELS_MODEL_H
#define CLIENT_FORMATS_MODELS_MODEL_H

#include "core/base/name_table.h"

#include <frametree/types.h>

/* Stands for no entry. */
#define MODEL_NONE NAME_TABLE_NONE

#define MODEL_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct model_entry {
    ftree_frame frame;
    const char *place;
    /* From model_finish: the links up to the root, and the mimics up to a joint that is driven. */
    size_t depth, mimic_depth;
} model_entry;

typedef void model_warn_fn(void *context, const char *warning);

typedef struct model {
    const char *prefix;  /* goes before every name of a frame or a joint; may be NULL */
    model_warn_fn *warn; /* may be NULL */
    void *context;

    model_entry *entries;
    size_t count, capacity;
    name_table index; /* of `entries`, by frame name */
    struct model_text *texts;
    char problem[1536];
} model;

/* Frees the frames and every string, and keeps `problem`. */
void model_clear(model *m);

/* Always false. */
bool model_fail(model *m, const char *place, const char *format, ...) MODEL_PRINTF(3);
bool model_out_of_memory(model *m);
void model_warn(const model *m, const char *place, const char *format, ...) MODEL_PRINTF(3);

/* A string that lasts as long as the model. */
char *model_format(model *m, const char *format, ...) MODEL_PRINTF(2);
/* The same for a name: with the prefix, without leading slashes, and valid. */
const char *model_name(model *m, const char *place, const char *name);
/* True for a character that no name may hold. */
bool model_is_control(uint32_t character);

/* The daemon's own test, made here so that the refusal has a place. */
bool model_check_rotation(model *m, const char *place, ftree_quat rotation);

/* The strings of `frame`, and `place`, must last as long as the model. A second frame of one name
 * is refused. */
bool model_add(model *m, const char *place, const ftree_frame *frame);
/* NULL if there is none. It moves at the next model_add. */
model_entry *model_find(const model *m, const char *name);

typedef int model_compare_fn(const model_entry *a, const model_entry *b);
/* The entries' indices in order, equal ones as they were added, for the caller to free. NULL when
 * out of memory. */
size_t *model_sort(const model *m, model_compare_fn *compare);

/* Checks what holds between frames: every parent and every mimicked joint is in the model, joint
 * names are distinct, and there is no loop. Fills in the depths. */
bool model_finish(model *m);

#endif
