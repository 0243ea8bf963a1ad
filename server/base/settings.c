#include "server/base/settings.h"

#include "core/base/error.h"
#include "proto/wire/address.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct flag {
    const char *name;
    enum {
        SWITCH,
        PATH,
        ADDRESS,
        SECONDS,
        DURATION,
        COUNT,
        BYTES
    } type;
    bool is_action; /* An action has no environment variable. */
    size_t offset;
    const char *initial, *help;
} flag;

#define AT(member) offsetof(server_settings, member)
static const flag flags[] = {
    {"db", PATH, false, AT(db), NULL,
     "the database, or :memory: to save nothing\n        (default: frametree/frames.db in "
     "$XDG_STATE_HOME, or else in ~/.local/state)"},
    {"listen", ADDRESS, false, AT(listen), DEFAULT_ADDRESS,
     "HOST:PORT, [IPV6]:PORT, tls:HOST:PORT or unix:PATH; may be repeated"},
    {"history", SECONDS, false, AT(history), "10", "how much history each frame keeps in memory"},
    {"keep", DURATION, false, AT(keep), NULL,
     "also store every sample on disk for this long after it arrives, such as 24h"},
    {"keep-bytes", BYTES, false, AT(keep_bytes), NULL,
     "the most disk space for --keep; at the limit, the oldest samples are dropped"},
    {"save-interval", SECONDS, false, AT(save_interval), "1",
     "how often to save the newest sample of each frame that has moved"},
    {"token-file", PATH, false, AT(token_file), NULL,
     "require a token; this file holds the one that allows reads and writes"},
    {"read-token-file", PATH, false, AT(read_token_file), NULL,
     "require a token; this file holds one that allows only reads"},
    {"access", PATH, false, AT(access_file), NULL,
     "limit who may write which frames; the file has a line NAME TOKEN [PATTERN...]\n        for "
     "each client, and SIGHUP reloads it"},
    {"tls-cert", PATH, false, AT(tls_cert), NULL,
     "the certificate for tls: addresses, followed by its chain, in PEM form"},
    {"tls-key", PATH, false, AT(tls_key), NULL, "the certificate's private key, in PEM form"},
    {"allow-anonymous", SWITCH, false, AT(allow_anonymous), NULL,
     "allow addresses other than loopback without any token"},
    {"max-frames", COUNT, false, AT(max_frames), "2000000", "the most frames"},
    {"max-history-bytes", BYTES, false, AT(max_history_bytes), "1G",
     "the most memory for all samples"},
    {"max-log-bytes", BYTES, false, AT(max_log_bytes), "32M",
     "the largest size of the log of edits; older changes are dropped"},
    {"max-connections", COUNT, false, AT(max_connections), "4096", "the most connections at once"},
    {"max-buffer-bytes", BYTES, false, AT(max_buffer_bytes), "512M",
     "the most memory for all connections; above it, the largest connection is closed"},
    {"max-waits", COUNT, false, AT(max_waits), "1024",
     "the most waiting requests on one connection"},
    {"max-subscriptions", COUNT, false, AT(max_subscriptions), "1024",
     "the most subscriptions on one connection"},
    {"max-unsent-bytes", BYTES, false, AT(max_unsent_bytes), "16M",
     "the most unread replies on one connection; above it, its requests wait"},
    {"backup", PATH, true, AT(backup), NULL,
     "copy the database to this new file, and any past to FILE-past, then exit;\n        it is "
     "safe while a daemon is running"},
    {"help", SWITCH, true, AT(help), NULL, "print this help and exit"},
    {"version", SWITCH, true, AT(version), NULL, "print the version and exit"},
};
enum {
    FLAG_COUNT = sizeof flags / sizeof *flags
};

static const char *const placeholders[] = {
    [SWITCH] = "",           [PATH] = "FILE",   [ADDRESS] = "ADDRESS", [SECONDS] = "SECONDS",
    [DURATION] = "DURATION", [COUNT] = "COUNT", [BYTES] = "BYTES"};

void settings_print_help(void) {
    puts("Usage: frametreed [OPTION]...\n"
         "Hold a tree of coordinate frames, keep it in SQLite, and serve it over msgpack-RPC.\n"
         "\nOptions:");
    for (const flag *each = flags; each < flags + FLAG_COUNT; each++) {
        printf("  --%s%s%s\n        %s", each->name, each->type == SWITCH ? "" : " ",
               placeholders[each->type], each->help);
        printf(each->initial ? " (default: %s)\n" : "\n", each->initial);
    }
    puts("\nBYTES may end in K, M or G. A DURATION is seconds, or ends in s, m, h or d.\n"
         "Each setting also has an environment variable, used if the flag is not given:\n"
         "FRAMETREE_DB, FRAMETREE_LISTEN (with commas between addresses), FRAMETREE_MAX_FRAMES\n"
         "and so on.\n"
         "\nExample:\n"
         "  frametreed --db robot.db --listen 127.0.0.1:7311 --listen unix:/tmp/robot.sock");
}

/* ---- Each parser returns NULL, or a description of the value that it expected ---- */

static const char *parse_switch(const char *text, bool *value) {
    *value = !strcmp(text, "1") || !strcmp(text, "true") || !strcmp(text, "yes");
    bool off = !strcmp(text, "0") || !strcmp(text, "false") || !strcmp(text, "no");
    return *value || off ? NULL : "1 or 0";
}

static const char *parse_seconds(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return end != text && !*end && *value >= 0 && *value <= 1e9 ? NULL : "seconds, from 0 to 1e9";
}

static const char *parse_duration(const char *text, double *value) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}};
    char *end;
    double number = strtod(text, &end);
    for (size_t i = 0; end != text && i < sizeof units / sizeof *units; i++) {
        *value = number * units[i].seconds;
        if (strcmp(end, units[i].name) == 0 && *value >= 0 && *value <= 1e9)
            return NULL;
    }
    return "a duration of up to 30 years, such as 90s, 30m, 24h or 7d";
}

static const char *parse_count(const char *text, bool bytes, uint64_t *value) {
    static const char units[] = "KMG";
    char *end;
    errno = 0;
    *value = strtoull(text, &end, 10);
    const char *unit = bytes && *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    if (!isdigit((unsigned char)*text) || errno || end[unit != NULL] || *value == 0 ||
        *value > (SIZE_MAX / 2) >> shift)
        return bytes ? "a number of bytes above 0, such as 64M" : "a whole number above 0";
    *value <<= shift;
    return NULL;
}

static const char *add_address(const char *text, size_t length, address_list *list) {
    if (list->count == MAX_LISTENERS || length >= sizeof *list->texts)
        return "at most 16 addresses of ordinary length";
    snprintf(list->texts[list->count++], sizeof *list->texts, "%.*s", (int)length, text);
    return NULL;
}

static const char *parse_addresses(const char *text, const char *separators, address_list *list) {
    for (;;) {
        size_t length = strcspn(text, separators);
        const char *expected = add_address(text, length, list);
        if (expected || !text[length])
            return expected;
        text += length + 1 + strspn(text + length + 1, " ");
    }
}

/* `origin` is the flag or the variable, for the message. */
static ftree_status apply(const flag *which, const char *text, const char *origin,
                          server_settings *settings, ftree_error *error) {
    void *member = (char *)settings + which->offset;
    const char *expected = NULL;
    switch (which->type) {
    case SWITCH:
        expected = parse_switch(text, member);
        break;
    case PATH:
        *(const char **)member = text;
        expected = *text ? NULL : "the name of a file";
        break;
    case ADDRESS:
        expected = parse_addresses(text, origin[0] == '-' ? "" : ",", member);
        break;
    case SECONDS:
        expected = parse_seconds(text, member);
        break;
    case DURATION:
        expected = parse_duration(text, member);
        break;
    case COUNT:
    case BYTES:
        expected = parse_count(text, which->type == BYTES, member);
        break;
    }
    if (!expected)
        return FTREE_OK;
    return error_set(error, FTREE_INVALID, NULL, "%.*s takes %s, not '%s'",
                     (int)strcspn(origin, "="), origin, expected, text);
}

/* ---- Sources ---- */

static const flag *find_flag(const char *word, size_t length) {
    if (strcmp(word, "-h") == 0)
        return find_flag("--help", strlen("--help"));
    for (const flag *each = flags; each < flags + FLAG_COUNT; each++)
        if (length == strlen(each->name) + 2 && !strncmp(word, "--", 2) &&
            !strncmp(word + 2, each->name, length - 2))
            return each;
    return NULL;
}

static ftree_status read_variable(const flag *which, server_settings *settings,
                                  ftree_error *error) {
    char name[64];
    snprintf(name, sizeof name, "FRAMETREE_%s", which->name);
    for (char *at = name; *at; at++)
        *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
    const char *text = which->is_action ? NULL : getenv(name);
    text = text && *text ? text : which->initial;
    return text ? apply(which, text, name, settings, error) : FTREE_OK;
}

ftree_status settings_read(int argc, char **argv, server_settings *settings, ftree_error *error) {
    *settings = (server_settings){0};
    bool given[FLAG_COUNT] = {false};
    ftree_status status = FTREE_OK;
    for (int i = 1; i < argc && status == FTREE_OK; i++) {
        const char *word = argv[i];
        int length = (int)strcspn(word, "=");
        const flag *which = find_flag(word, (size_t)length);
        if (!which)
            return error_set(error, FTREE_INVALID, NULL, "there is no option '%.*s'", length, word);
        const char *text = word[length]            ? word + length + 1
                           : which->type == SWITCH ? "1"
                                                   : argv[++i];
        if (!text)
            return error_set(error, FTREE_INVALID, NULL, "%s needs a value", word);
        given[which - flags] = true;
        status = apply(which, text, word, settings, error);
    }
    for (int i = 0; i < FLAG_COUNT && status == FTREE_OK; i++)
        if (!given[i])
            status = read_variable(&flags[i], settings, error);
    return status;
}
