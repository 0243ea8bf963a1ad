#include "client/apps/fleet/broker/credentials.h"

#include "client/apps/fleet/base/log.h"
#include "client/formats/text/lines.h"

#include <string.h>

static const char JWT_HEADING[] = "BEGIN NATS USER JWT", SEED_HEADING[] = "BEGIN USER NKEY SEED";

/* Returns a copy of the first word after the line that holds the heading, or NULL. */
static char *read_section(const char *path, const char *heading) {
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    text_lines *lines = text_lines_open_file(file);
    require_memory(lines);
    char *found = NULL;
    bool is_inside = false;
    for (text_line line; !found && text_lines_next(lines, &line);) {
        const char *word = line.text + strspn(line.text, " \t");
        if (is_inside && *word)
            require_memory((found = strndup(word, strcspn(word, " \t"))));
        is_inside |= strstr(word, heading) != NULL;
    }
    text_lines_close(lines);
    fclose(file);
    return found;
}

static natsStatus refuse(char **message) {
    *message = strdup("the credentials file is missing or damaged");
    return NATS_ERR;
}

static natsStatus give_jwt(char **jwt, char **message, void *path) {
    return (*jwt = read_section(path, JWT_HEADING)) ? NATS_OK : refuse(message);
}

static natsStatus sign(char **message, unsigned char **signature, int *length, const char *nonce,
                       void *path) {
    char *seed = read_section(path, SEED_HEADING);
    if (!seed)
        return refuse(message);
    natsStatus status = nats_Sign(seed, nonce, signature, length);
    explicit_bzero(seed, strlen(seed));
    free(seed);
    return status;
}

static bool has_section(const char *path, const char *heading) {
    char *text = read_section(path, heading);
    if (!text) {
        fleet_log("%s is not a NATS credentials file: it has nothing under \"%s\"", path, heading);
        return false;
    }
    explicit_bzero(text, strlen(text));
    free(text);
    return true;
}

bool credentials_use(natsOptions *options, const char *path) {
    if (!has_section(path, JWT_HEADING) || !has_section(path, SEED_HEADING))
        return false;
    require_memory(natsOptions_SetUserCredentialsCallbacks(options, give_jwt, (void *)path, sign,
                                                           (void *)path) == NATS_OK);
    return true;
}
