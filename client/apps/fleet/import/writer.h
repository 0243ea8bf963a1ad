/* Writes an owner's pending samples to the daemon. */
#ifndef CLIENT_APPS_FLEET_IMPORT_WRITER_H
#define CLIENT_APPS_FLEET_IMPORT_WRITER_H

#include "client/apps/fleet/import/owner.h"

#include <frametree/client.h>

/* Memory that is reused between calls. A zeroed one is empty. */
typedef struct sample_writer {
    sample_list samples;
    ARRAY(const char *) cleared;
    ARRAY(ftree_position) positions;
    ARRAY(ftree_sample) poses;
} sample_writer;

/* The client must be in a pipeline, whose end reports any failure. */
void writer_flush(sample_writer *self, owner *source, ftree_client *client);
void writer_free(sample_writer *self);

#endif
