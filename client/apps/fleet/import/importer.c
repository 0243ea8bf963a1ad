#include "client/apps/fleet/import/importer.h"

#include "client/apps/fleet/base/clock.h"
#include "client/apps/fleet/import/reconcile.h"

enum {
    MAX_OWNERS = 10000
};

/* Seconds between attempts to fetch definitions. */
static const double LIVE_FETCH_PERIOD = 0.5, ABSENT_FETCH_PERIOD = 2;

static owner *find(const importer *self, const owner_name *name) {
    size_t at = name_table_find(&self->by_name, name->text);
    return at == NAME_TABLE_NONE ? NULL : self->owners.items[at];
}

static owner *add(importer *self, const owner_name *name) {
    if (self->owners.count >= MAX_OWNERS) {
        fleet_log_once(&self->limit_problem,
                       "error: there are more than %d owners, so new ones are ignored", MAX_OWNERS);
        return NULL;
    }
    owner *added = owner_create(name);
    require_memory(name_table_add(&self->by_name, added->name.text, self->owners.count) &&
                   array_push(&self->owners, added));
    self->has_changes = true;
    return added;
}

void importer_init(importer *self, const fleet_settings *settings, ftree_client *client) {
    *self = (importer){.settings = settings, .client = client};
    owner_name name;
    for (size_t i = 0; i < settings->followed.count; i++)
        if (owner_name_parse(settings->followed.items[i], '\0', &name))
            add(self, &name);
}

void importer_free(importer *self) {
    name_table_clear(&self->by_name);
    for (size_t i = 0; i < self->owners.count; i++)
        owner_destroy(self->owners.items[i]);
    free(self->owners.items);
    free(self->scratch.items);
    writer_free(&self->writer);
}

void importer_receive(importer *self, const received_message *message, bool can_write) {
    owner *source = find(self, &message->owner);
    if (!source && self->settings->follows_all)
        source = add(self, &message->owner);
    if (!source)
        return;
    owner_receive(source, message, &self->scratch);
    self->has_changes |= source->is_new;
    if (can_write)
        writer_flush(&self->writer, source, self->client);
}

void importer_check(importer *self, void (*fetch)(void *context, const char *name), void *context) {
    double now = steady_now();
    for (size_t i = 0; i < self->owners.count; i++) {
        owner *each = self->owners.items[i];
        presence_check(&each->presence, each->name.text, now);
        double period = each->presence.is_live ? LIVE_FETCH_PERIOD : ABSENT_FETCH_PERIOD;
        if (owner_lacks_definitions(each) && now - each->last_fetch >= period) {
            each->last_fetch = now;
            fetch(context, each->name.text);
        }
    }
}

ftree_status importer_reconcile(importer *self, const frame_list *local, uint64_t revision,
                                ftree_error *error) {
    ftree_status result = FTREE_OK;
    reconcile_target target = {self->client, &self->writer, local, revision};
    self->has_changes = false;
    for (size_t i = 0; i < self->owners.count; i++) {
        owner *each = self->owners.items[i];
        ftree_error failure;
        if (each->digest == 0 || reconcile(each, &target, &failure) == FTREE_OK) {
            each->daemon_problem = 0;
            each->has_failed = false;
            continue;
        }
        *error = failure;
        result = failure.status;
        if (!ftree_is_refusal(result) || result == FTREE_DENIED)
            break;
        if (each->has_failed) /* One refusal may only be a race with a local write. */
            fleet_log_once(&each->daemon_problem, "cannot import '%s': %s", each->name.text,
                           failure.message);
        each->has_failed = true;
    }
    return result;
}

const owner *importer_find_by_frame(const importer *self, const char *frame) {
    owner_name name;
    return owner_name_parse(frame, '/', &name) ? find(self, &name) : NULL;
}
