/* All the owners that are followed. */
#ifndef CLIENT_APPS_FLEET_IMPORT_IMPORTER_H
#define CLIENT_APPS_FLEET_IMPORT_IMPORTER_H

#include "client/apps/fleet/base/settings.h"
#include "client/apps/fleet/import/writer.h"

typedef struct importer {
    const fleet_settings *settings;
    ftree_client *client;
    ARRAY(owner *) owners;
    name_table by_name;
    bool has_changes; /* Owners or definitions have arrived since importer_reconcile. */
    sample_list scratch;
    sample_writer writer;
    log_memory limit_problem;
} importer;

void importer_init(importer *self, const fleet_settings *settings, ftree_client *client);
void importer_free(importer *self);

/* The client must be in a pipeline. Without `can_write`, samples are only held. */
void importer_receive(importer *self, const received_message *message, bool can_write);
/* Reports silent owners, and calls `fetch` for those whose definitions are missing. */
void importer_check(importer *self, void (*fetch)(void *context, const char *name), void *context);

/* Brings the daemon, whose frames were `local` at `revision`, up to date. Returns a failure if any
 * owner needs another attempt. */
ftree_status importer_reconcile(importer *self, const frame_list *local, uint64_t revision,
                                ftree_error *error);

/* Returns the followed owner whose prefix this name has, or NULL. */
const owner *importer_find_by_frame(const importer *self, const char *frame);

#endif
