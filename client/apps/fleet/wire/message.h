/* What all messages share, and the beat. docs/reference/fleet.md lists the subjects. */
#ifndef CLIENT_APPS_FLEET_WIRE_MESSAGE_H
#define CLIENT_APPS_FLEET_WIRE_MESSAGE_H

#include "client/apps/fleet/base/names.h"
#include "client/apps/fleet/wire/bytes.h"

typedef enum message_type {
    MESSAGE_BEAT,
    MESSAGE_LIVE,        /* the samples that have just changed */
    MESSAGE_POSES,       /* one part of the newest samples of all moving frames */
    MESSAGE_DEFINITIONS, /* one part of the definitions */
    MESSAGE_TYPES
} message_type;

typedef struct subject {
    char text[OWNER_NAME_MAX + 32];
} subject;

/* `part` is used only by the types that have parts. */
subject subject_make(const char *owner, message_type type, size_t part);
bool subject_parse(const char *text, owner_name *owner, message_type *type);

typedef struct message_header {
    uint64_t epoch;  /* a random number for this run of the sender; never 0 */
    uint64_t digest; /* the stable_hash of the definitions that the message belongs to */
    double sent;     /* on the sender's steady clock */
} message_header;

/* Empties the buffer and writes the header. */
void message_start(byte_buffer *out, const message_header *header);
/* Fails on a message of another version. */
message_header header_read(byte_reader *in);

typedef enum beat_state {
    BEAT_CLAIMING, /* The sender is waiting to hear whether its name is taken. */
    BEAT_ACTIVE,
    BEAT_LEAVING
} beat_state;

typedef struct beat {
    beat_state state;
    double wall, started; /* the sender's wall clock now, and when it started */
    uint64_t duplicate;   /* the epoch of another sender with the same name, or 0 */
} beat;

void beat_write(byte_buffer *out, const beat *content);
beat beat_read(byte_reader *in);

/* Takes a finished message. */
typedef struct message_sink {
    void (*send)(void *context, message_type type, size_t part, const byte_buffer *message);
    void *context;
} message_sink;

/* A message that has arrived. */
typedef struct received_message {
    owner_name owner;
    message_type type;
    bool is_stored;  /* It was read from JetStream, so it may be of any age. */
    double received; /* on this machine's steady clock */
    byte_reader bytes;
} received_message;

#endif
