/* The frames of one file, held in memory between a reader and the daemon.
 *
 * Zero the struct, set its first three members as needed, and free it with model_clear. A function
 * that fails returns false or NULL and leaves the reason in `problem`. Problems and warnings quote
 * the file, so they must be escaped before they are shown.
 *
 * A `place` says where in the file something is, as in `line 12, joint "elbow"`; it may be NULL. */
#ifndef CLIENT_FORMATS_MODELS_COMMON_MODEL_H
#define CLIENT_FORMATS_MODELS_COMMON_MODEL_H

#include "core/base/name_table.h"

#include <frametree/types.h>

/* The index that means "no entry". */
#define MODEL_NONE NAME_TABLE_NONE

#define MODEL_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

typedef struct model_entry {
    ftree_frame frame;
    const char *place;
    /* Set by model_validate: the number of links up to the root, and of mimics up to a driven
     * joint. */
    size_t depth, mimic_depth;
    bool is_animated; /* by any of the file's animations; set only if one is read */
} model_entry;

typedef void model_warn_fn(void *context, const char *warning);

typedef struct model {
    const char *prefix;  /* goes before every name of a frame or a joint; may be NULL */
    model_warn_fn *warn; /* may be NULL */
    void *context;

    model_entry *entries;
    size_t count, capacity;
    name_table index; /* of `entries`, by frame name */
    struct model_string *strings;
    size_t animation_count; /* in the file */
    char problem[1536];
} model;

/* Frees the frames and every string, and keeps `problem`. */
void model_clear(model *m);

/* These two set `problem` and return false. */
bool model_fail(model *m, const char *place, const char *format, ...) MODEL_PRINTF(3);
bool model_out_of_memory(model *m);
void model_warn(const model *m, const char *place, const char *format, ...) MODEL_PRINTF(3);

/* Returns a formatted string that the model owns. */
char *model_printf(model *m, const char *format, ...) MODEL_PRINTF(2);
/* Returns a name that the model owns, with the prefix and without leading slashes. It fails if the
 * result is not a valid name. */
const char *model_name(model *m, const char *place, const char *name);

/* Applies the daemon's check of a quaternion, so that the error can name the place in the file. */
bool model_check_rotation(model *m, const char *place, ftree_quat rotation);

/* The strings of `frame`, and `place`, must last as long as the model. A second frame of one name
 * is refused. */
bool model_add(model *m, const char *place, const ftree_frame *frame);
/* Returns NULL if there is no such frame. The pointer is valid until the next model_add. */
model_entry *model_find(const model *m, const char *name);

typedef int model_compare_fn(const model_entry *a, const model_entry *b);
/* Returns the entries' indices in stable sorted order, or NULL when out of memory. The caller frees
 * them. */
size_t *model_sort(const model *m, model_compare_fn *compare);

/* Checks the relations between frames: every parent and every mimicked joint is in the model, joint
 * names are distinct, and there is no loop. Fills in the depths. */
bool model_validate(model *m);

#endif
