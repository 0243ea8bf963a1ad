/* A connection to frametreed. Each call is the protocol's method of the same name.
 *
 * A client belongs to one thread at a time, and shares nothing with other clients. When its
 * connection has broken, the next call connects again and renews the subscriptions. A blocking read
 * that was cut off is asked once more; a write never is: it gives FTREE_NO_REPLY.
 *
 * Callbacks run inside the client's own calls, and must not call that client. */
#ifndef FRAMETREE_CLIENT_H
#define FRAMETREE_CLIENT_H

#include <frametree/info.h>
#include <frametree/types.h>

FTREE_BEGIN_DECLS

typedef struct ftree_client ftree_client;

typedef struct ftree_client_options {
    /* HOST:PORT, [IPV6]:PORT or unix:PATH. NULL: $FRAMETREE_SERVER, or else 127.0.0.1:7311. */
    const char *address;
    /* NULL: $FRAMETREE_TOKEN, or else what the file $FRAMETREE_TOKEN_FILE holds, or else none. */
    const char *token;
    const char *name; /* shown under `publishers` */
    double timeout;   /* of silence, while connecting or awaiting a reply, on top of a lookup's own
                         wait; 0: 10 s */
    bool lazy;        /* connect at the first call, so that opening needs no daemon */
    uint64_t reserved[4];
} ftree_client_options;

/* Copies the options. On failure `*client` is NULL. */
FTREE_API ftree_status ftree_client_open(const ftree_client_options *options, ftree_client **client,
                                         ftree_error *error);
/* Calls that are still pending end as FTREE_NO_REPLY. */
FTREE_API void ftree_client_close(ftree_client *client);

/* ---- Writes: each is atomic ---- */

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
FTREE_API ftree_status ftree_client_clear_history(ftree_client *client, const char *const *frames,
                                                  size_t count, ftree_error *error);
FTREE_API ftree_status ftree_client_clear_all_history(ftree_client *client, ftree_error *error);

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
/* Fills `poses[count]`. Of the options it takes `interpolation`, `hold`, `max_age`, `timeout`. */
FTREE_API ftree_status ftree_client_trajectory(ftree_client *client, const char *target,
                                               const char *source, const ftree_time *times,
                                               size_t count, const ftree_lookup_options *options,
                                               ftree_pose *poses, ftree_error *error);
FTREE_API ftree_status ftree_client_transform(ftree_client *client, const char *target,
                                              const char *source, ftree_points *points,
                                              const ftree_lookup_options *options,
                                              ftree_error *error);
/* Averaged over the `window` (0: 0.1 s) that ends at the options' instant, or else at the common
 * time. */
FTREE_API ftree_status ftree_client_velocity(ftree_client *client, const char *target,
                                             const char *source, double window,
                                             const ftree_lookup_options *options,
                                             ftree_velocity *velocity, ftree_error *error);
/* Every frame, in no particular order. It fetches page after page, so it blocks even in a
 * pipeline. */
FTREE_API ftree_status ftree_client_frames(ftree_client *client, ftree_frame_fn *on_frame,
                                           void *context, ftree_error *error);

FTREE_API ftree_status ftree_client_info(ftree_client *client, ftree_info *info,
                                         ftree_error *error);

/* ---- Pipelining ----
 *
 * Between these two, a call queues its request and returns FTREE_PENDING (or, at once, the reason
 * why it cannot). Its inputs are copied; its outputs and its `error` must stay where they are until
 * it is answered. Till then `error->status` is FTREE_PENDING. Answers are taken in by
 * ftree_client_step and ftree_client_end_pipeline. No call waits for a connection either: it is
 * queued meanwhile. */

FTREE_API void ftree_client_begin_pipeline(ftree_client *client);
/* Waits for every answer, and returns the pipeline's first failure, if any. */
FTREE_API ftree_status ftree_client_end_pipeline(ftree_client *client, ftree_error *error);

/* ---- Subscriptions ---- */

typedef struct ftree_subscribe_options {
    ftree_when_kind time; /* FTREE_LATEST or FTREE_COMMON */
    bool matrix;
    double max_rate; /* Hz; 0: no bound */
    uint64_t reserved[4];
} ftree_subscribe_options;

/* `on_result` hears of all sources, then of each whose answer changes. The frames need not exist
 * yet. NULL `sources` is as in ftree_client_lookup_many, and follows frames as they come and go.
 * `id`, which may be NULL, stays valid across reconnections. Both calls block even in a pipeline.
 */
FTREE_API ftree_status ftree_client_subscribe(ftree_client *client, const char *target,
                                              const char *const *sources, size_t count,
                                              const ftree_subscribe_options *options,
                                              ftree_result_fn *on_result, void *context,
                                              uint64_t *id, ftree_error *error);
FTREE_API ftree_status ftree_client_unsubscribe(ftree_client *client, uint64_t id,
                                                ftree_error *error);

/* ---- The caller's own event loop ---- */

/* The socket to poll for reading (level-triggered), or -1 while there is none. Ask again after each
 * call: a new attempt to connect is a new socket, though it may have the old number. */
FTREE_API int ftree_client_fd(const ftree_client *client);
/* True while it has bytes to send: poll for writing too. */
FTREE_API bool ftree_client_wants_write(const ftree_client *client);
/* Sends what is queued, waits up to `timeout` seconds (0: not at all) for something to arrive or
 * for a signal, and delivers it. It fails when the connection breaks.
 *
 * Without a connection it spends that time on making one instead, whatever signals come, and gives
 * FTREE_PENDING if later steps must go on with it. An attempt can fail at once, so pause between
 * steps that fail. */
FTREE_API ftree_status ftree_client_step(ftree_client *client, double timeout, ftree_error *error);

FTREE_END_DECLS

#endif
