#include "proto/messages/options_decode.h"

#include "proto/messages/frames.h"
#include "proto/wire/limits.h"

#include <float.h>

/* ---- One function for each type ---- */

static void decode_flag_option(const request_field *in, bool *flag) {
    *flag = decode_bool(in->decoder, in->value, in->key);
}

/* Its errors never quote text, so it is safe for a token. */
static void decode_text_option(const request_field *in, const char **text) {
    *text = decode_text(in->decoder, in->value, in->key);
}

static void check_range(const request_field *in, double number) {
    const option_spec *spec = in->option;
    if (number < 0 || (number == 0 && spec->positive))
        decode_fail(in->decoder, FTREE_INVALID, "'%s' must be %s", in->key,
                    spec->positive ? "more than 0" : "0 or more");
    if (spec->max_seconds > 0 && number > spec->max_seconds)
        decode_fail(in->decoder, FTREE_INVALID, "'%s' must be at most %g seconds", in->key,
                    spec->max_seconds);
}

static void decode_count_option(const request_field *in, uint64_t *count) {
    *count = decode_count(in->decoder, in->value, in->key);
    check_range(in, (double)*count);
}

static void decode_number_option(const request_field *in, double *number) {
    *number = decode_number(in->decoder, in->value, in->key);
    check_range(in, *number);
}

static void decode_float_option(const request_field *in, float *number) {
    double exact;
    decode_number_option(in, &exact);
    *number = in->decoder->status == FTREE_OK ? (float)exact : 0;
}

static void decode_bound_option(const request_field *in, double *bound) {
    decode_number_option(in, bound);
    *bound = fmax(*bound, DBL_MIN);
}

static void decode_word_option(const request_field *in, unsigned *index) {
    *index = (unsigned)decode_word(in->decoder, in->value, in->key, in->option->words);
}

static void decode_flag_word_option(const request_field *in, bool *flag) {
    *flag = decode_word(in->decoder, in->value, in->key, in->option->words) != 0;
}

static void decode_when_option(const request_field *in, ftree_when *when) {
    if (!value_is_text(in->value)) {
        *when = ftree_at(decode_instant(in->decoder, in->value, in->key));
        return;
    }
    bool common = value_equals(in->value, "common");
    if (!common && !value_equals(in->value, "latest"))
        decode_mismatch(in->decoder, in->value, in->key,
                        "\"latest\", \"common\" or an integer of nanoseconds");
    *when = (ftree_when){common ? FTREE_COMMON : FTREE_LATEST, 0};
}

static void decode_source_time_option(const request_field *in, ftree_lookup_options *lookup) {
    decode_when_option(in, &lookup->source_time);
}

static void decode_stamp_option(const request_field *in, ftree_write_options *write) {
    write->has_stamp = true;
    write->stamp = decode_instant(in->decoder, in->value, in->key);
}

static void decode_if_revision_option(const request_field *in, ftree_edit_options *edit) {
    edit->has_if_revision = true;
    decode_count_option(in, &edit->if_revision);
}

static void decode_as_of_option(const request_field *in, ftree_lookup_options *lookup) {
    lookup->has_as_of = true;
    decode_count_option(in, &lookup->as_of);
}

static void decode_instant_option(const request_field *in, optional_instant *option) {
    *option = (optional_instant){true, decode_instant(in->decoder, in->value, in->key)};
}

static void decode_names_option(const request_field *in, const char *const **names) {
    *names = decode_names(in->decoder, in->value, in->key, MAX_ENTRIES, &in->request->count);
}

static void decode_replace_option(const request_field *in, const char **first) {
    if (in->value->type != MSGPACK_OBJECT_ARRAY) {
        decode_text_option(in, first);
        return;
    }
    msgpack_object_array list = in->value->via.array;
    if (list.size == 0)
        decode_fail(in->decoder, FTREE_INVALID, "'%s' must name at least one frame", in->key);
    const char **names = decode_allocate(in->decoder, (size_t)list.size + 1, sizeof *names);
    if (!names)
        return;
    for (uint32_t i = 0; i < list.size; i++)
        names[i] = decode_text(in->decoder, &list.ptr[i], in->key);
    names[list.size] = NULL;
    *first = names[0];
    in->request->replace_also = names + 1;
}

static void decode_instants_option(const request_field *in, instant_list *list) {
    list->items = decode_instants(in->decoder, in->value, MAX_VALUES, &list->count);
}

/* ---- The map ---- */

static void decode_option(wire_decoder *decoder, rpc_option option, wire_value value,
                          rpc_request *request) {
    const request_field in = {decoder, value, option_keys[option], &option_specs[option], request};
    switch (option) {
#define X(id, key, type, member, ...)                                                              \
    case OPTION_##id:                                                                              \
        decode_##type##_option(&in, &request->member);                                             \
        break;
        RPC_OPTIONS(X)
#undef X
    }
}

/* Checks the rules that involve two options, or an option and a method. */
static void check_combination(wire_decoder *decoder, option_set given, const rpc_request *request) {
    ftree_when_kind time = request->lookup.time.kind;
    if (!(given & OPTION(TIMES)) && !(given & OPTION(FIXED)) != !(given & OPTION(SOURCE_TIME)))
        decode_fail(decoder, FTREE_INVALID, "'fixed' and 'source_time' must be given together");
    if (request->from.given && request->to.given && request->from.instant > request->to.instant)
        decode_fail(decoder, FTREE_INVALID, "'from' must not be after 'to'");
    if (request->method == METHOD_VELOCITY && given & OPTION(TIME) && time == FTREE_LATEST)
        decode_fail(decoder, FTREE_INVALID, "a velocity's 'time' is \"common\" or an instant");
    if (request->method == METHOD_SUBSCRIBE && time == FTREE_INSTANT)
        decode_fail(decoder, FTREE_INVALID, "a subscription's 'time' is \"latest\" or \"common\"");
}

void options_decode(wire_decoder *decoder, wire_value map, rpc_request *request) {
    wire_value fields[OPTION_COUNT];
    option_set given = decode_fields(decoder, map, "options", option_keys,
                                     method_shapes[request->method].options, fields);
    for (option_set left = given; left; left &= left - 1) {
        rpc_option option = (rpc_option)__builtin_ctzll(left);
        decode_option(decoder, option, fields[option], request);
    }
    check_combination(decoder, given, request);
    request->given = given;
}
