/* A connection to frametreed. Each call is the protocol's method of the same name.
 *
 * Only one thread may use a client at a time. Clients share nothing with each other. When the
 * connection has broken, the next call connects again and renews the subscriptions. A blocking read
 * that was cut off is sent once more. A write is never sent again: it returns FTREE_NO_REPLY.
 *
 * Callbacks run inside the client's own calls, and must not call that client. */
#ifndef FRAMETREE_CLIENT_H
#define FRAMETREE_CLIENT_H

#include <frametree/info.h>
#include <frametree/metrics.h>
#include <frametree/query.h>

FTREE_BEGIN_DECLS

typedef struct ftree_client ftree_client;

typedef struct ftree_client_options {
    /* HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH. NULL: $FRAMETREE_SERVER, or else
     * 127.0.0.1:7311. */
    const char *address;
    /* NULL: $FRAMETREE_TOKEN, or else what the file $FRAMETREE_TOKEN_FILE holds, or else none. */
    const char *token;
    const char *name; /* shown under `publishers` */
    /* The seconds for which the daemon may be silent while the client connects or waits for a
     * reply. A lookup's own timeout is added to it. With 0, the client asks a silent daemon whether
     * it is alive: it gives up on a frozen one after about a second, and on a busy one after 60 s.
     */
    double timeout;
    bool lazy; /* connect at the first call, so that opening needs no daemon */
    union {
        /* A PEM file of the certificates to trust for a tls: address. NULL: $FRAMETREE_TLS_CA, or
         * else those of the system. The daemon's certificate must also name the HOST. */
        const char *tls_ca;
        uint64_t reserved_alignment;
    };
    uint64_t reserved[3];
} ftree_client_options;

/* Copies the options. On failure `*client` is NULL. */
FTREE_API ftree_status ftree_client_open(const ftree_client_options *options, ftree_client **client,
                                         ftree_error *error);
/* Calls that are still pending end as FTREE_NO_REPLY. */
FTREE_API void ftree_client_close(ftree_client *client);

/* ---- Writes: each is atomic ---- */

/* It takes any number of frames. Those that one message cannot hold are sent ahead. */
FTREE_API ftree_status ftree_client_set(ftree_client *client, const ftree_frame *frames,
                                        size_t count, const ftree_set_options *options,
                                        ftree_error *error);
FTREE_API ftree_status ftree_client_publish(ftree_client *client, const ftree_sample *samples,
                                            size_t count, const ftree_write_options *options,
                                            ftree_error *error);
FTREE_API ftree_status ftree_client_set_joints(ftree_client *client,
                                               const ftree_position *positions, size_t count,
                                               const ftree_write_options *options,
                                               ftree_error *error);
FTREE_API ftree_status ftree_client_reparent(ftree_client *client, const char *frame,
                                             const char *parent, const ftree_write_options *options,
                                             ftree_error *error);
/* `removed` may be NULL. */
FTREE_API ftree_status ftree_client_remove(ftree_client *client, const char *frame, bool recursive,
                                           size_t *removed, ftree_error *error);
FTREE_API ftree_status ftree_client_remove_many(ftree_client *client, const char *const *frames,
                                                size_t count, bool recursive,
                                                const ftree_edit_options *options, size_t *removed,
                                                ftree_error *error);
FTREE_API ftree_status ftree_client_update(ftree_client *client, const ftree_update *updates,
                                           size_t count, const ftree_edit_options *options,
                                           ftree_error *error);
FTREE_API ftree_status ftree_client_attach(ftree_client *client, const char *frame,
                                           const char *parent,
                                           const ftree_transform *parent_from_frame,
                                           const ftree_attach_options *options, ftree_error *error);
FTREE_API ftree_status ftree_client_lock(ftree_client *client, const char *const *frames,
                                         size_t count, const ftree_edit_options *options,
                                         ftree_error *error);
FTREE_API ftree_status ftree_client_unlock(ftree_client *client, const char *const *frames,
                                           size_t count, const ftree_edit_options *options,
                                           ftree_error *error);
/* A `revision` of 0 means the newest change of a definition. */
FTREE_API ftree_status ftree_client_undo(ftree_client *client, uint64_t revision,
                                         const ftree_edit_options *options, ftree_error *error);
FTREE_API ftree_status ftree_client_clear_history(ftree_client *client, const char *const *frames,
                                                  size_t count, ftree_error *error);
FTREE_API ftree_status ftree_client_clear_all_history(ftree_client *client, ftree_error *error);

/* Prepares a list of joints for ftree_joint_set_write, which then calls ftree_client_set_joints. */
FTREE_API ftree_status ftree_client_prepare_joints(ftree_client *client, const char *const *joints,
                                                   size_t count, ftree_joint_set **set,
                                                   ftree_error *error);

/* ---- Reads. A NULL target is the root of the source's tree. ---- */

FTREE_API ftree_status ftree_client_lookup(ftree_client *client, const char *target,
                                           const char *source, const ftree_lookup_options *options,
                                           ftree_result *result, ftree_error *error);
/* The frame's local-to-world matrix: a lookup with a NULL target, as a matrix. */
FTREE_API ftree_status ftree_client_world(ftree_client *client, const char *frame,
                                          const ftree_lookup_options *options,
                                          ftree_mat4 *world_from_frame, ftree_error *error);
/* NULL `sources`: every frame of the target's tree, or of the forest if that is NULL too. */
FTREE_API ftree_status ftree_client_lookup_many(ftree_client *client, const char *target,
                                                const char *const *sources, size_t count,
                                                const ftree_lookup_options *options,
                                                ftree_result_fn *on_result, void *context,
                                                ftree_error *error);
/* Fills `poses[count]`. Of the options it takes `interpolation`, `hold`, `max_age`, `max_gap`,
 * `strict`, `timeout` and `as_of`. */
FTREE_API ftree_status ftree_client_trajectory(ftree_client *client, const char *target,
                                               const char *source, const ftree_time *times,
                                               size_t count, const ftree_lookup_options *options,
                                               ftree_pose *poses, ftree_error *error);
/* The same, and gives the flags of all the poses together. */
FTREE_API ftree_status ftree_client_trajectory_with_flags(ftree_client *client, const char *target,
                                                          const char *source,
                                                          const ftree_time *times, size_t count,
                                                          const ftree_lookup_options *options,
                                                          ftree_pose *poses, ftree_flags *flags,
                                                          ftree_error *error);
FTREE_API ftree_status ftree_client_transform(ftree_client *client, const char *target,
                                              const char *source, ftree_points *points,
                                              const ftree_lookup_options *options,
                                              ftree_error *error);
/* `transform` with the option `times`, which has one instant for each point. See ftree_tree_deskew.
 */
FTREE_API ftree_status ftree_client_deskew(ftree_client *client, const char *target,
                                           const char *source, ftree_points *points,
                                           const ftree_time *times,
                                           const ftree_lookup_options *options, ftree_error *error);
/* The velocity is averaged over `window` seconds (0 means 0.1 s). The window ends at the instant in
 * the options, or at the common time if they give none. */
FTREE_API ftree_status ftree_client_velocity(ftree_client *client, const char *target,
                                             const char *source, double window,
                                             const ftree_lookup_options *options,
                                             ftree_velocity *velocity, ftree_error *error);
/* Calls `on_frame` for every frame, in no particular order. It fetches one page at a time, so it
 * blocks even in a pipeline. */
FTREE_API ftree_status ftree_client_frames(ftree_client *client, ftree_frame_fn *on_frame,
                                           void *context, ftree_error *error);

typedef struct ftree_samples_options {
    const char *const *frames; /* NULL: every frame */
    size_t frame_count;
    bool has_from, has_to; /* without them, the span has no start or no end */
    ftree_time from, to;   /* both inclusive */
    uint64_t reserved[4];
} ftree_samples_options;

/* The sample has a parent and a stamp, and lasts until the callback returns. */
typedef void ftree_sample_fn(void *context, const ftree_sample *sample);

/* Calls `on_sample` for every sample in the span, in memory or on disk, in order of stamp. A joint
 * gives its pose. It fetches one page at a time, so it blocks even in a pipeline. */
FTREE_API ftree_status ftree_client_samples(ftree_client *client,
                                            const ftree_samples_options *options,
                                            ftree_sample_fn *on_sample, void *context,
                                            ftree_error *error);

/* Calls `on_change` for the newest `limit` changes (0: all), newest first. With a `frame`, it lists
 * only what happened to that frame. It fetches one page at a time, so it blocks even in a pipeline.
 */
FTREE_API ftree_status ftree_client_log(ftree_client *client, const char *frame, size_t limit,
                                        ftree_change_fn *on_change, void *context,
                                        ftree_error *error);

FTREE_API ftree_status ftree_client_info(ftree_client *client, ftree_info *info,
                                         ftree_error *error);
/* Calls `on_metrics` once, with what the daemon has counted since its start. */
FTREE_API ftree_status ftree_client_metrics(ftree_client *client, ftree_metrics_fn *on_metrics,
                                            void *context, ftree_error *error);

/* ---- Pipelining ----
 *
 * Between these two functions, a call queues its request and returns FTREE_PENDING, or fails at
 * once if the request cannot be queued. Its inputs are copied. Its outputs and its `error` must
 * stay valid until it is answered, and until then `error->status` is FTREE_PENDING.
 * ftree_client_step and ftree_client_end_pipeline receive the answers. A call does not wait for a
 * connection either: it stays queued until there is one. */

FTREE_API void ftree_client_begin_pipeline(ftree_client *client);
/* Waits for every answer, and returns the pipeline's first failure, if any. */
FTREE_API ftree_status ftree_client_end_pipeline(ftree_client *client, ftree_error *error);

/* ---- Subscriptions ---- */

typedef struct ftree_subscribe_options {
    ftree_when_kind time; /* FTREE_LATEST or FTREE_COMMON */
    bool matrix;
    double max_rate; /* Hz; 0: no bound */
    double max_gap;  /* as in ftree_lookup_options */
    bool strict;
    uint64_t reserved[2];
} ftree_subscribe_options;

/* `on_result` is called first for every source, and then for each source whose answer changes. The
 * frames need not exist yet. NULL `sources` has the same meaning as in ftree_client_lookup_many,
 * and includes frames that are added later. `id` may be NULL. An id stays valid across
 * reconnections. Both calls block even in a pipeline. */
FTREE_API ftree_status ftree_client_subscribe(ftree_client *client, const char *target,
                                              const char *const *sources, size_t count,
                                              const ftree_subscribe_options *options,
                                              ftree_result_fn *on_result, void *context,
                                              uint64_t *id, ftree_error *error);
FTREE_API ftree_status ftree_client_unsubscribe(ftree_client *client, uint64_t id,
                                                ftree_error *error);

/* ---- The caller's own event loop ---- */

/* The socket to poll for reading (level-triggered), or -1 while there is none. Ask again after each
 * call: a new attempt to connect is a new socket, though it may have the old number. While the
 * host's name is being resolved, it is a descriptor that becomes readable when that is done. */
FTREE_API int ftree_client_fd(const ftree_client *client);
/* True while it has bytes to send: poll for writing too. */
FTREE_API bool ftree_client_wants_write(const ftree_client *client);
/* Sends what is queued, waits up to `timeout` seconds (0 means no wait) for data or a signal, and
 * delivers what has arrived. It fails when the connection breaks.
 *
 * If there is no connection, it spends that time connecting instead, and signals do not interrupt
 * it. It returns FTREE_PENDING if later steps must continue the attempt. An attempt can fail at
 * once, so pause between steps that fail. */
FTREE_API ftree_status ftree_client_step(ftree_client *client, double timeout, ftree_error *error);

FTREE_END_DECLS

#endif
