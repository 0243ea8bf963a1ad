#include "client/apps/fleet/base/settings.h"

#include "client/apps/fleet/base/log.h"
#include "client/formats/text/number.h"
#include "core/base/name.h"

#include <getopt.h>
#include <stdio.h>

static const char HELP[] =
    "Usage: frametree-fleet --nats URL --name NAME [--follow NAME]... [OPTION]...\n"
    "\n"
    "Share a daemon's frames with a fleet through a NATS broker, and import the frames of\n"
    "other owners as OWNER/frame. It runs until it is stopped, and reconnects by itself when\n"
    "the daemon or the broker restarts.\n"
    "\n"
    "Options:\n"
    "  -s, --server ADDRESS   the daemon (default $FRAMETREE_SERVER, or 127.0.0.1:7311)\n"
    "      --nats URL[,URL]   the broker's servers (default $FRAMETREE_NATS)\n"
    "      --name NAME        this owner's name in the fleet: letters, digits, _ and -\n"
    "      --follow NAME      import this owner's frames; '*' means every owner\n"
    "      --only PATTERN     export only the matching frames and their ancestors\n"
    "      --exclude PATTERN  do not export the matching frames or their descendants\n"
    "      --rate HZ          send new poses at most this often (default 100)\n"
    "      --creds FILE       log in with this NATS credentials file\n"
    "      --tls-ca FILE      trust these certificates, for the broker and a tls: daemon\n"
    "      --tls-cert FILE, --tls-key FILE\n"
    "                         use TLS, with this client certificate for the broker\n"
    "  -h, --help             show this help\n"
    "      --version          show the version\n"
    "\n"
    "--follow, --only and --exclude may be repeated. A tls:// URL requires TLS. The\n"
    "daemon's token is read from $FRAMETREE_TOKEN or the file $FRAMETREE_TOKEN_FILE.\n"
    "\n"
    "Example:\n"
    "  frametree-fleet --nats nats://broker:4222 --name r1 --follow r2\n";

static const struct option OPTIONS[] = {
    {"server", required_argument, NULL, 's'},   {"nats", required_argument, NULL, 'u'},
    {"name", required_argument, NULL, 'n'},     {"follow", required_argument, NULL, 'f'},
    {"only", required_argument, NULL, 'o'},     {"exclude", required_argument, NULL, 'x'},
    {"rate", required_argument, NULL, 'r'},     {"creds", required_argument, NULL, 'c'},
    {"tls-ca", required_argument, NULL, 'A'},   {"tls-key", required_argument, NULL, 'K'},
    {"tls-cert", required_argument, NULL, 'C'}, {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, 'v'},        {0}};

/* `value` may be NULL. */
static void require(bool holds, const char *problem, const char *value) {
    if (holds)
        return;
    fleet_log("%s%s%s%s; see frametree-fleet --help", problem, value ? " \"" : "",
              value ? value : "", value ? "\"" : "");
    _Exit(EXIT_USAGE);
}

static void add_text(text_list *list, const char *text) {
    require_memory(array_push(list, text));
}

static void add_urls(fleet_settings *self, const char *list) {
    for (size_t length; *(list += strspn(list, ", ")); list += length) {
        length = strcspn(list, ", ");
        char *url = strndup(list, length);
        require_memory(url);
        add_text(&self->urls, url);
    }
}

static const char *checked_name(const char *text) {
    require(owner_name_parse(text, '\0', &(owner_name){0}),
            "an owner's name must be 1 to 64 letters, digits, _ and -, not", text);
    return text;
}

static const char *readable_file(const char *path) {
    FILE *file = fopen(path, "r");
    bool has_bytes = file && fgetc(file) != EOF;
    require(file && !ferror(file), "cannot read the file", path);
    require(has_bytes, "there is nothing in the file", path);
    fclose(file);
    return path;
}

static void add_followed(fleet_settings *self, const char *name) {
    for (size_t i = 0; i < self->followed.count; i++)
        if (strcmp(self->followed.items[i], name) == 0)
            return;
    if (strcmp(name, "*") == 0)
        self->follows_all = true;
    else
        add_text(&self->followed, checked_name(name));
}

static void take_option(fleet_settings *self, int option, const char *value, const char *word) {
    switch (option) {
    case 's':
        self->server = value;
        break;
    case 'u':
        add_urls(self, value);
        break;
    case 'n':
        self->name = checked_name(value);
        break;
    case 'f':
        add_followed(self, value);
        break;
    case 'o':
    case 'x':
        add_text(option == 'o' ? &self->only : &self->excluded, name_trim(value));
        break;
    case 'r':
        require(text_parse_number(value, strlen(value), &self->rate) && self->rate >= 0.01 &&
                    self->rate <= 1000,
                "--rate takes a number from 0.01 to 1000, not", value);
        break;
    case 'c':
        self->credentials = readable_file(value);
        break;
    case 'A':
        self->tls_ca = readable_file(value);
        break;
    case 'C':
        self->tls_certificate = readable_file(value);
        break;
    case 'K':
        self->tls_key = readable_file(value);
        break;
    case 'h':
    case 'v':
        fputs(option == 'h' ? HELP : "frametree-fleet " FRAMETREE_VERSION "\n", stdout);
        _Exit(fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE);
    default:
        require(false, option == ':' ? "a value must follow" : "unknown option", word);
    }
}

void settings_parse(fleet_settings *self, int count, char **arguments) {
    *self = (fleet_settings){.server = getenv("FRAMETREE_SERVER"), .rate = 100};
    for (int option; (option = getopt_long(count, arguments, ":s:h", OPTIONS, NULL)) != -1;)
        take_option(self, option, optarg, arguments[optind - 1]);
    require(optind == count, "unexpected argument", arguments[optind]);
    const char *default_urls = getenv("FRAMETREE_NATS");
    if (self->urls.count == 0 && default_urls)
        add_urls(self, default_urls);
    if (self->server && !*self->server)
        self->server = NULL;
    require(self->urls.count > 0, "give the broker's URL with --nats", NULL);
    require(self->name, "give this owner's name with --name", NULL);
    require(!self->tls_certificate == !self->tls_key, "give --tls-cert and --tls-key together",
            NULL);
    for (size_t i = 0; i < self->followed.count; i++)
        require(strcmp(self->followed.items[i], self->name) != 0,
                "an owner cannot follow itself, but --name and --follow are both", self->name);
}

void settings_free(fleet_settings *self) {
    for (size_t i = 0; i < self->urls.count; i++)
        free((char *)self->urls.items[i]);
    free(self->urls.items);
    free(self->followed.items);
    free(self->only.items);
    free(self->excluded.items);
}
