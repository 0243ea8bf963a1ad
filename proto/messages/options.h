/* The options of requests. Packing and decoding both follow from the one list below. */
#ifndef PROTO_MESSAGES_OPTIONS_H
#define PROTO_MESSAGES_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

/* One row for each option: X(ID, key, type, member of rpc_request, range).
 *
 * The type selects pack_TYPE_option in options_pack.c and decode_TYPE_option in options_decode.c.
 * The compiler checks that the member fits them. An option that is zero is not sent.
 *
 *   flag         bool
 *   text         const char *
 *   count        uint64_t
 *   number       double, which is never negative
 *   float        like number, but the member is a float
 *   bound        like number, but 0 on the wire becomes DBL_MIN, because 0 in C means no bound
 *   word         an enum, sent as one of `words`
 *   flag_word    bool, sent as one of two `words`
 *   when         ftree_when
 *   source_time  the `source_time` of ftree_lookup_options; sent with `fixed`, unless `times` is
 *   stamp        the `stamp` and `has_stamp` of ftree_write_options
 *   if_revision  the `if_revision` and `has_if_revision` of ftree_edit_options
 *   as_of        the `as_of` and `has_as_of` of ftree_lookup_options
 *   instant      an optional_instant
 *   instants     an instant_list, sent as a bin
 *   replace      the request's `replace`, or a list of it and `replace_also`
 *   names        a list of names, whose length is the request's `count`
 *
 * The range is ANY_VALUE, or members of option_spec. Options are decoded in the order of the rows,
 * and error messages list them in that order, so add new rows at the end. */
/* clang-format off */
#define RPC_OPTIONS(X) \
    X(TIME,          "time",          when,        lookup.time,          ANY_VALUE) \
    X(STAMP,         "stamp",         stamp,       write,                ANY_VALUE) \
    X(INTERPOLATION, "interpolation", word,        lookup.interpolation, .words = interpolations) \
    X(HOLD,          "hold",          number,      lookup.hold,          ANY_VALUE) \
    X(MAX_AGE,       "max_age",       bound,       lookup.max_age,       ANY_VALUE) \
    X(TIMEOUT,       "timeout",       number,      lookup.timeout,       .max_seconds = 3600) \
    X(FIXED,         "fixed",         text,        lookup.fixed,         ANY_VALUE) \
    X(SOURCE_TIME,   "source_time",   source_time, lookup,               ANY_VALUE) \
    X(FORMAT,        "format",        flag_word,   lookup.matrix,        .words = formats) \
    X(KIND,          "kind",          word,        points->kind,         .words = vector_kinds) \
    X(DTYPE,         "dtype",         word,        points->dtype,        .words = dtypes) \
    X(WINDOW,        "window",        number,      window,               .positive = true) \
    X(MAX_RATE,      "max_rate",      number,      max_rate,             .positive = true) \
    X(REPLACE,       "replace",       replace,     replace,              ANY_VALUE) \
    X(RECURSIVE,     "recursive",     flag,        recursive,            ANY_VALUE) \
    X(FRAMES,        "frames",        names,       names,                ANY_VALUE) \
    X(LIMIT,         "limit",         count,       limit,                .positive = true) \
    X(CURSOR,        "cursor",        count,       cursor,               ANY_VALUE) \
    X(NAME,          "name",          text,        name,                 ANY_VALUE) \
    X(TOKEN,         "token",         text,        token,                ANY_VALUE) \
    X(MAX_GAP,       "max_gap",       bound,       lookup.max_gap,       ANY_VALUE) \
    X(STRICT,        "strict",        flag,        lookup.strict,        ANY_VALUE) \
    X(KEEP_SAMPLES,  "keep_samples",  flag,        keep_samples,         ANY_VALUE) \
    X(TIMES,         "times",         instants,    point_times,          ANY_VALUE) \
    X(AS_OF,         "as_of",         as_of,       lookup,               ANY_VALUE) \
    X(FROM,          "from",          instant,     from,                 ANY_VALUE) \
    X(TO,            "to",            instant,     to,                   ANY_VALUE) \
    X(TTL,           "ttl",           number,      write.ttl,            .positive = true) \
    X(NOTE,          "note",          text,        edit.note,            ANY_VALUE) \
    X(IF_REVISION,   "if_revision",   if_revision, edit,                 ANY_VALUE) \
    X(DRY_RUN,       "dry_run",       flag,        edit.dry_run,         ANY_VALUE) \
    X(REPORT,        "report",        flag,        report,               ANY_VALUE) \
    X(FRAME,         "frame",         text,        frame,                ANY_VALUE) \
    X(ROOT,          "root",          text,        root,                 ANY_VALUE) \
    X(AGE,           "age",           float,       write.age,            .max_seconds = 1e9) \
    X(RESTORED,      "restored",      flag,        write.restored,       ANY_VALUE) \
    X(IMPORTED,      "imported",      flag,        write.imported,       ANY_VALUE) \
    X(STAGED,        "staged",        count,       staged,               ANY_VALUE)

typedef enum rpc_option {
#define X(id, ...) OPTION_##id,
    RPC_OPTIONS(X)
#undef X
} rpc_option;

enum {
#define X(...) +1 /* NOLINT(bugprone-macro-parentheses): each row is one term of a sum */
    OPTION_COUNT = 0 RPC_OPTIONS(X)
#undef X
};
/* clang-format on */

typedef struct option_spec {
    const char *key;
    bool positive;            /* A count or a number must not be 0. */
    double max_seconds;       /* The largest value of a number, or 0 for no limit. */
    const char *const *words; /* These are indexed by value, and end with NULL. */
} option_spec;

extern const option_spec option_specs[OPTION_COUNT];
/* The keys alone, followed by NULL, as decode_fields takes them. */
extern const char *const option_keys[OPTION_COUNT + 1];

/* A set of options, with one bit for each. */
typedef uint64_t option_set;
_Static_assert(OPTION_COUNT <= 64, "option_set and key_set need more bits");
#define OPTION(id) ((option_set)1 << OPTION_##id)

#endif
