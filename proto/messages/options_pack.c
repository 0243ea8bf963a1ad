#include "proto/messages/options_pack.h"

#include "core/base/assert.h"
#include "proto/messages/frames.h"

typedef struct option_writer {
    open_list map;
    const rpc_request *request;
} option_writer;

/* Writes the option's key, and returns the buffer for its value. */
static wire_buffer *add(option_writer *writer, rpc_option option) {
    return list_key(&writer->map, option_keys[option]);
}

/* ---- One function for each type. Each writes nothing if the value is the default. ---- */

static inline void pack_flag_option(option_writer *writer, rpc_option option, const bool *flag) {
    if (*flag)
        pack_bool(add(writer, option), true);
}

static inline void pack_text_option(option_writer *writer, rpc_option option,
                                    const char *const *text) {
    if (*text)
        pack_text(add(writer, option), *text);
}

static inline void pack_count_option(option_writer *writer, rpc_option option,
                                     const uint64_t *count) {
    if (*count != 0)
        pack_uint(add(writer, option), *count);
}

static inline void pack_number_option(option_writer *writer, rpc_option option,
                                      const double *number) {
    if (*number != 0)
        pack_double(add(writer, option), *number);
}

static inline void pack_float_option(option_writer *writer, rpc_option option,
                                     const float *number) {
    pack_number_option(writer, option, &(double){*number});
}

static inline void pack_bound_option(option_writer *writer, rpc_option option,
                                     const double *bound) {
    pack_number_option(writer, option, bound);
}

static inline void pack_word_option(option_writer *writer, rpc_option option,
                                    const unsigned *index) {
    if (*index == 0)
        return;
    ASSERT(option_specs[option].words[*index]);
    pack_text(add(writer, option), option_specs[option].words[*index]);
}

static inline void pack_flag_word_option(option_writer *writer, rpc_option option,
                                         const bool *flag) {
    pack_word_option(writer, option, &(unsigned){*flag});
}

static void pack_when(wire_buffer *out, ftree_when when) {
    if (when.kind == FTREE_INSTANT)
        pack_int(out, when.instant);
    else
        pack_text(out, when.kind == FTREE_COMMON ? "common" : "latest");
}

static inline void pack_when_option(option_writer *writer, rpc_option option,
                                    const ftree_when *when) {
    if (when->kind != FTREE_LATEST)
        pack_when(add(writer, option), *when);
}

static inline void pack_source_time_option(option_writer *writer, rpc_option option,
                                           const ftree_lookup_options *lookup) {
    if ((lookup->fixed && !writer->request->point_times.items) ||
        lookup->source_time.kind != FTREE_LATEST)
        pack_when(add(writer, option), lookup->source_time);
}

static inline void pack_stamp_option(option_writer *writer, rpc_option option,
                                     const ftree_write_options *write) {
    if (write->has_stamp)
        pack_int(add(writer, option), write->stamp);
}

static inline void pack_if_revision_option(option_writer *writer, rpc_option option,
                                           const ftree_edit_options *edit) {
    if (edit->has_if_revision)
        pack_uint(add(writer, option), edit->if_revision);
}

static inline void pack_as_of_option(option_writer *writer, rpc_option option,
                                     const ftree_lookup_options *lookup) {
    if (lookup->has_as_of)
        pack_uint(add(writer, option), lookup->as_of);
}

static inline void pack_instant_option(option_writer *writer, rpc_option option,
                                       const optional_instant *value) {
    if (value->given)
        pack_int(add(writer, option), value->instant);
}

static inline void pack_names_option(option_writer *writer, rpc_option option,
                                     const char *const *const *names) {
    if (*names)
        pack_names(add(writer, option), *names, writer->request->count);
}

static inline void pack_replace_option(option_writer *writer, rpc_option option,
                                       const char *const *first) {
    const char *const *also = writer->request->replace_also;
    if (!*first || !also || !*also) {
        pack_text_option(writer, option, first);
        return;
    }
    size_t count = 0;
    while (also[count])
        count++;
    wire_buffer *out = add(writer, option);
    pack_array(out, count + 1);
    pack_text(out, *first);
    while (*also)
        pack_text(out, *also++);
}

static inline void pack_instants_option(option_writer *writer, rpc_option option,
                                        const instant_list *list) {
    if (list->items)
        pack_bytes(add(writer, option), list->items, list->count * sizeof *list->items);
}

void options_pack(wire_buffer *out, const rpc_request *request) {
    option_set allowed = method_shapes[request->method].options;
    option_writer writer = {open_record(out), request};
#define X(id, key, type, member, ...)                                                              \
    if (allowed & OPTION(id))                                                                      \
        pack_##type##_option(&writer, OPTION_##id, &request->member);
    RPC_OPTIONS(X)
#undef X
    list_close(&writer.map);
}
