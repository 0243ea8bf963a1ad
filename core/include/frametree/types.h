/* The values that a tree, a client and a mirror have in common.
 *
 * Metres, radians, column vectors. A frame's transform is its pose in its parent. Durations are
 * seconds. A name is 1 to 255 bytes of UTF-8 without control characters, after leading slashes are
 * dropped.
 *
 * Zero is the default of every option, and a NULL pointer to options means all defaults. Start
 * structs from zero: later versions put new options into `reserved`. */
#ifndef FRAMETREE_TYPES_H
#define FRAMETREE_TYPES_H

#include <frametree/error.h>
#include <frametree/math.h>

#include <stddef.h>

FTREE_BEGIN_DECLS

/* ---- Transforms ---- */

typedef enum ftree_form {
    FTREE_FORM_POSE,
    FTREE_FORM_TRS, /* `pose` reads its translation and rotation too */
    FTREE_FORM_MATRIX
} ftree_form;

/* A zeroed transform has no rotation and is refused; ftree_rigid(ftree_pose_identity()) is the
 * identity. */
typedef struct ftree_transform {
    ftree_form form;
    union {
        ftree_pose pose;
        ftree_trs trs;
        ftree_affine matrix;
    };
} ftree_transform;

FTREE_API ftree_transform ftree_rigid(ftree_pose pose);
FTREE_API ftree_transform ftree_scaled(ftree_trs trs);
FTREE_API ftree_transform ftree_matrix(ftree_affine matrix);
FTREE_API ftree_affine ftree_transform_to_affine(const ftree_transform *transform);

/* ---- Frames ---- */

typedef enum ftree_kind {
    FTREE_STATIC,
    FTREE_DYNAMIC,
    FTREE_JOINT,
    FTREE_ROOT
} ftree_kind;

typedef enum ftree_joint_type {
    FTREE_REVOLUTE,
    FTREE_CONTINUOUS,
    FTREE_PRISMATIC
} ftree_joint_type;

/* What a dynamic frame's transform stands for. */
typedef enum ftree_rest {
    FTREE_REST_POSE,  /* it answers "latest" while there is no sample */
    FTREE_REST_NONE,  /* nothing: the frame has only its samples, as when `publish` made it */
    FTREE_REST_STATIC /* it answers every instant until the next sample, as after `reparent` */
} ftree_rest;

/* The protocol's words: "static", "revolute", "pose". NULL for a value out of range. */
FTREE_API const char *ftree_kind_name(ftree_kind kind);
FTREE_API const char *ftree_joint_type_name(ftree_joint_type type);
FTREE_API const char *ftree_rest_name(ftree_rest rest);

typedef struct ftree_joint {
    const char *name;
    ftree_joint_type type;
    bool has_lower, has_upper;
    double lower, upper; /* reported, not enforced */
    ftree_vec3 axis;     /* in the frame's own axes; any length but zero */
    const char *mimic;   /* the leader's joint name, or NULL */
    double multiplier;   /* position = multiplier * leader + offset; set it, as 0 is not 1 */
    double offset;
} ftree_joint;

/* A frame's definition. A root has only `name` and `kind`. */
typedef struct ftree_frame {
    const char *name;
    const char *parent;
    ftree_kind kind;
    ftree_rest rest;
    ftree_transform transform; /* of a dynamic frame or a joint: its rest pose */
    ftree_joint joint;
    bool exact; /* store a matrix as it is, without snapping it at 1e-3 */
    /* These three are reported by the library, and `set` ignores them. */
    bool locked;
    bool expires;            /* it was made by `publish` with a `ttl` */
    const char *rest_parent; /* in a change: what the rest pose was set under, if not `parent` */
    /* It is a copy of a frame that is kept elsewhere, so its samples are not saved. */
    bool imported;
    bool reserved[7];
} ftree_frame;

/* Something that looks wrong with a moving frame. Later versions may add codes. */
typedef struct ftree_warning {
    const char *code;     /* such as "silent" or "two_clocks" */
    const char *evidence; /* one line for people, which says what was seen */
} ftree_warning;

/* Returns one line that says what to do about a warning, or NULL for an unknown code. */
FTREE_API const char *ftree_warning_advice(const char *code);

/* A frame as it stands. Its strings last until the callback returns. */
typedef struct ftree_frame_info {
    ftree_frame frame; /* given to `set`, it makes the same frame again, without samples */
    size_t samples;
    ftree_time oldest, newest; /* where there are samples */
    double position;           /* a joint's latest, or its position at rest */
    double rate;               /* samples a second over the history; 0 with fewer than two */
    double age;                /* seconds since a sample arrived; negative if none has */
    bool restored;             /* its one sample is from before a restart */
    const char *const *publishers;
    size_t publisher_count;
    const ftree_warning *warnings; /* a mirror has none; ask the daemon */
    size_t warning_count;
    bool has_kept_from;   /* the daemon has samples of it on disk; see --keep */
    ftree_time kept_from; /* the stamp of its oldest sample, on disk or in memory */
} ftree_frame_info;

typedef void ftree_frame_fn(void *context, const ftree_frame_info *info);

/* ---- Changes of definitions ---- */

/* The longest note, in bytes. */
#define FTREE_NOTE_MAX 1024

typedef struct ftree_frame_change {
    const char *name;
    const ftree_frame *before, *after; /* NULL where there is no such frame */
} ftree_frame_change;

/* What one write did to the definitions. Frames that expire are left out. All of it lasts until the
 * callback returns. */
typedef struct ftree_change {
    uint64_t revision; /* 0 if nothing changed, in a dry run, and in an embedded tree */
    ftree_time time;   /* on the daemon's wall clock */
    const char *by;    /* the connection's name; NULL in an embedded tree */
    const char *note;  /* or NULL */
    const char *method;
    const ftree_frame_change *frames;
    size_t count;
    size_t omitted; /* the number of frames, if they were too many to list; `count` is then 0 */
} ftree_change;

typedef void ftree_change_fn(void *context, const ftree_change *change);

/* For every write that changes definitions, except `publish`. */
typedef struct ftree_edit_options {
    const char *note; /* kept in the daemon's log */
    bool dry_run;     /* check the write and report it, but change nothing */
    /* FTREE_CONFLICT if a frame that the write would change has changed since this revision. Only
     * the daemon has revisions. */
    bool has_if_revision;
    uint64_t if_revision;
    ftree_change_fn *on_change; /* called once if the write succeeds; may be NULL */
    void *context;
    uint64_t reserved[2];
} ftree_edit_options;

/* New parts for an existing frame. A part that is NULL stays as it is. */
typedef struct ftree_update {
    const char *frame;
    const char *parent;
    const ftree_vec3 *translation;
    const ftree_quat *rotation;
    const ftree_vec3 *scale;
    uint64_t reserved[2];
} ftree_update;

typedef struct ftree_attach_options {
    const char
        *root; /* the ancestor of the frame that gets the new parent; NULL: its tree's root */
    const struct ftree_lookup_options
        *lookup; /* for the frame's pose in that root, as in reparent */
    const ftree_edit_options *edit;
    uint64_t reserved[4];
} ftree_attach_options;

/* ---- Writes ---- */

typedef struct ftree_sample {
    const char *frame;
    const char *parent; /* NULL: the frame's current one */
    ftree_transform transform;
    bool has_stamp; /* false: the call's stamp */
    ftree_time stamp;
} ftree_sample;

typedef struct ftree_position {
    const char *joint;
    double position; /* radians or metres */
} ftree_position;

typedef void ftree_name_fn(void *context, const char *name);

typedef struct ftree_set_options {
    const char *replace;       /* also remove this frame's descendants that the call leaves out */
    ftree_name_fn *on_removed; /* called for each of those; may be NULL */
    void *context;
    /* A joint or a dynamic frame keeps its samples although its definition changes, provided that
     * they still mean the same. */
    bool keep_samples;
    const ftree_edit_options *edit;
    /* With `replace`: more frames to treat in the same way, followed by NULL. May be NULL. */
    const char *const *replace_also;
    uint64_t reserved[1];
} ftree_set_options;

/* For `publish` and `set_joints`, whose stamp defaults to the wall clock, and for `reparent`,
 * which without one keeps the latest pose for all time. */
typedef struct ftree_write_options {
    bool has_stamp;
    ftree_time stamp;
    /* For `reparent`: how to find the pose that is kept, or NULL. It takes `time`, `hold`,
     * `max_age`, `max_gap` and `strict`. With a stamp, a `time` of FTREE_LATEST means that stamp.
     */
    const struct ftree_lookup_options *lookup;
    const ftree_edit_options *edit; /* for `reparent` */
    /* For `publish`: a frame that the call creates vanishes this long after its last sample, and is
     * never saved. 0: it stays. */
    double ttl;
    /* These three are for a program that passes samples on from elsewhere. */
    float age;     /* the seconds since they were fresh, which count for `max_age` */
    bool restored; /* their age is unknown, as after a restart */
    bool imported; /* for `publish`: the frames that the call creates are imported */
    bool reserved[2];
} ftree_write_options;

/* ---- Reads ---- */

typedef enum ftree_when_kind {
    FTREE_LATEST, /* each frame's newest pose */
    FTREE_COMMON, /* every frame at the oldest of their newest stamps */
    FTREE_INSTANT
} ftree_when_kind;

typedef struct ftree_when {
    ftree_when_kind kind;
    ftree_time instant;
} ftree_when;

static inline ftree_when ftree_at(ftree_time instant) {
    ftree_when when = {FTREE_INSTANT, instant};
    return when;
}

/* ftree_at(0.5) would mean 0 ns, so a floating-point argument gets a warning from the compiler. */
#define FTREE_NOT_AN_INSTANT                                                                       \
    __attribute__((deprecated("an instant is an integer of nanoseconds, not a number of "          \
                              "seconds")))
#ifdef __cplusplus
extern "C++" {
template <typename Real> struct ftree_if_real {};
template <> struct ftree_if_real<float> { typedef ftree_when when; };
template <> struct ftree_if_real<double> { typedef ftree_when when; };
template <> struct ftree_if_real<long double> { typedef ftree_when when; };
template <typename Real>
FTREE_NOT_AN_INSTANT typename ftree_if_real<Real>::when ftree_at(Real instant) {
    return ftree_at(static_cast<ftree_time>(instant));
}
}
#else
struct ftree_real_argument {
    char instant FTREE_NOT_AN_INSTANT;
};
/* clang-format off */
#define ftree_at(...) \
    ((void)sizeof(__extension__ _Generic((__VA_ARGS__), \
        float: (struct ftree_real_argument *)0, \
        double: (struct ftree_real_argument *)0, \
        long double: (struct ftree_real_argument *)0, \
        default: (ftree_when *)0)->instant), \
     ftree_at(__VA_ARGS__))
/* clang-format on */
#endif

typedef enum ftree_interpolation {
    FTREE_LINEAR,
    FTREE_PREVIOUS,
    FTREE_CUBIC
} ftree_interpolation;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): released programs rely on the order */
typedef struct ftree_lookup_options {
    ftree_when time;
    ftree_interpolation interpolation;
    bool matrix;    /* answer in FTREE_FORM_MATRIX, which can hold shear */
    double hold;    /* an instant this long past a frame's newest sample uses that sample */
    double max_age; /* FTREE_STALE if a moving frame has been silent for this long; 0: no bound */
    double timeout; /* how long the daemon or a mirror may wait for the answer; a tree cannot */
    const char *fixed; /* with it, the source is taken at `source_time` and carried through it */
    ftree_when source_time;
    double max_gap; /* FTREE_GAP rather than interpolate over a longer interval; 0: no bound */
    bool strict;    /* refuse an answer that would be flagged */
    /* Use the definitions of this revision instead of today's. Only the daemon can do that. */
    uint64_t as_of;
    bool has_as_of;
    bool reserved[7];
} ftree_lookup_options;

/* Reasons to doubt an answer. The option `strict` turns each into the error that is named here. */
typedef struct ftree_flags {
    bool at_rest;   /* a frame gave its rest pose: FTREE_NO_DATA */
    bool restored;  /* a frame gave a sample from before a restart: FTREE_STALE */
    bool gap;       /* an interval was over 10 times its frame's usual one: FTREE_GAP */
    bool imprecise; /* floats this large can be off by more than 1 mm: FTREE_LIMIT */
    bool reserved[3];
} ftree_flags;

/* The pose of a source in a target: it maps the source's coordinates to the target's. */
typedef struct ftree_result {
    ftree_transform transform; /* a pose, or TRS where there is scale, or a matrix on request */
    ftree_time stamp;
    bool has_stamp; /* false where no frame has a sample and no instant was asked for */
    bool at_rest, restored, gap; /* as in ftree_flags */
    uint64_t reserved[2];
    char root[FTREE_NAME_MAX + 1]; /* for a NULL target, the root of the source's tree; else "" */
} ftree_result;

/* One source's answer: one of `result` and `error` is NULL. All last until it returns. */
typedef void ftree_result_fn(void *context, const char *source, const ftree_result *result,
                             const ftree_error *error);

typedef enum ftree_dtype {
    FTREE_F64,
    FTREE_F32,
    FTREE_F32_TO_F64 /* floats in and doubles out, so `out` must not overlap `in` */
} ftree_dtype;

/* Packed x y z triples to carry from a source to a target. NaN passes through. */
typedef struct ftree_points {
    ftree_vector_kind kind;
    ftree_dtype dtype;
    size_t count;
    const void *in;
    void *out;         /* may be `in` */
    bool has_stamp;    /* written by the call, as in ftree_result */
    ftree_flags flags; /* written by the call */
    ftree_time stamp;
} ftree_points;

/* Of the source's origin relative to the target, in the target's axes. */
typedef struct ftree_velocity {
    ftree_vec3 linear;  /* m/s */
    ftree_vec3 angular; /* rad/s */
    bool has_stamp;
    ftree_flags flags;
    ftree_time stamp; /* the end of the window */
} ftree_velocity;

FTREE_END_DECLS

#endif
