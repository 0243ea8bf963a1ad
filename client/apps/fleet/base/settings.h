/* The command line. */
#ifndef CLIENT_APPS_FLEET_BASE_SETTINGS_H
#define CLIENT_APPS_FLEET_BASE_SETTINGS_H

#include "client/apps/fleet/base/names.h"
#include "core/base/array.h"

enum {
    EXIT_USAGE = 2
};

typedef ARRAY(const char *) text_list;

typedef struct fleet_settings {
    const char *server, *name;
    text_list urls;
    const char *credentials, *tls_ca, *tls_certificate, *tls_key;
    bool follows_all;
    text_list followed;
    text_list only, excluded; /* patterns */
    double rate;
} fleet_settings;

/* Exits after --help, --version or a mistake. */
void settings_parse(fleet_settings *self, int count, char **arguments);
void settings_free(fleet_settings *self);

#endif
