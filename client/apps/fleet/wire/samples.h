/* The newest sample of a moving frame, and lists of them on the wire. Samples that were written
 * together form a group, which states their stamp and their age once. */
#ifndef CLIENT_APPS_FLEET_WIRE_SAMPLES_H
#define CLIENT_APPS_FLEET_WIRE_SAMPLES_H

#include "client/apps/fleet/wire/message.h"

#include <frametree/types.h>

typedef enum sample_kind {
    SAMPLE_NONE, /* The frame's history is empty. */
    SAMPLE_POSITION,
    SAMPLE_POSE,
    SAMPLE_SCALED_POSE
} sample_kind;

typedef struct sample {
    uint32_t frame; /* its index in the definitions */
    sample_kind kind;
    uint8_t run;   /* It changes whenever the owner's history of the frame starts again. */
    bool restored; /* Its age is unknown. */
    ftree_time stamp;
    double refreshed; /* when the owner's daemon received it, on the holder's steady clock */
    union {
        double position;
        ftree_trs trs;
    };
} sample;

typedef ARRAY(sample) sample_list;

/* Compares what a lookup would give, and ignores `frame`, `run` and `refreshed`. */
bool samples_equal(const sample *a, const sample *b);

/* Puts the samples of each group next to each other, with earlier stamps first. */
void samples_sort(sample_list *list);
/* Returns the size of the group that starts at `first` in a sorted list. Its oldest comes first. */
size_t samples_group_size(const sample_list *list, size_t first);

/* Sorts the list, and sends it in as many messages as it needs. */
void samples_send(sample_list *list, message_type type, const message_header *header,
                  const message_sink *sink);
/* Replaces the list by the rest of a message, which was sent at `sent` on the reader's clock. */
void samples_read(byte_reader *in, double sent, sample_list *list);

#endif
