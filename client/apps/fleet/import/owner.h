/* What a follower holds of one owner: its definitions and newest samples, and which of them the
 * daemon still lacks. It does no I/O. */
#ifndef CLIENT_APPS_FLEET_IMPORT_OWNER_H
#define CLIENT_APPS_FLEET_IMPORT_OWNER_H

#include "client/apps/fleet/import/presence.h"
#include "client/apps/fleet/wire/definitions.h"
#include "client/apps/fleet/wire/samples.h"

typedef struct imported_frame {
    sample newest;
    bool is_known;   /* `newest` holds under the present definition. */
    uint64_t epoch;  /* of the message that gave it; 0 if that is not the followed process's */
    double sent;     /* likewise */
    bool is_pending; /* It is in the owner's `pending`. */
    bool must_clear; /* The daemon's samples are from before the owner's history started again. */

    /* The frame in the daemon. */
    bool is_overridden; /* A local definition has its name. */
    bool is_unsaved;    /* It expires at the owner, so samples create it and it is never saved. */
    bool needs_parent;  /* Its next sample creates it, or moves it to its new parent. */
    bool has_sample;
    ftree_time daemon_newest;
} imported_frame;

typedef struct owner {
    owner_name name;
    presence presence;
    assembly arriving, fetched;
    uint64_t digest; /* of `list`; 0 until definitions have arrived */
    frame_list list;
    imported_frame *states;  /* one for each frame of the list */
    ARRAY(uint32_t) pending; /* the frames whose newest sample is to be written */
    bool is_new;             /* No attempt has been made to write these definitions. */
    bool is_defined;         /* The daemon has them, so samples can be written. */
    bool has_failed;         /* The last attempt to write them was refused. */
    double last_fetch;
    log_memory message_problem, daemon_problem;
} owner;

owner *owner_create(const owner_name *name);
void owner_destroy(owner *self);

/* `scratch` is only memory to reuse. */
void owner_receive(owner *self, const received_message *message, sample_list *scratch);
void owner_mark_pending(owner *self, size_t frame);
/* True if its definitions have to be fetched from JetStream. */
bool owner_lacks_definitions(const owner *self);

#endif
