/* The ages, rates and warnings of a bounded number of frames, and totals over all of them. */
#ifndef CLIENT_APPS_CLI_FRAME_HEALTH_H
#define CLIENT_APPS_CLI_FRAME_HEALTH_H

#include <frametree/client.h>

enum {
    MAX_WARNING_CODES = 32 /* The daemon has far fewer. */
};

typedef struct health_row {
    char *name;
    bool expires;
    double age, rate;  /* as in ftree_frame_info */
    uint32_t warnings; /* a bit for each index of `codes` */
} health_row;

typedef struct frame_health {
    /* The first `max_rows` moving frames by name. Frames that expire come after all others, because
     * their names tend to change. */
    health_row *rows;
    size_t count, capacity, max_rows;
    size_t moving;
    char *codes[MAX_WARNING_CODES];
    size_t warned[MAX_WARNING_CODES], code_count; /* how many frames have each warning */
} frame_health;

/* Call frame_health_free even after a failure. */
ftree_status frame_health_fetch(ftree_client *client, size_t max_rows, frame_health *self,
                                ftree_error *error);
void frame_health_free(frame_health *self);

#endif
