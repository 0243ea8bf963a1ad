#include "client/apps/fleet/wire/message.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    FORMAT_VERSION = 1
};

/* No steady clock reads more seconds than this. The bound keeps sums of readings finite. */
static const double LONGEST_UPTIME = 1e11;

/* A word that ends with a dot is followed by the number of the part. */
static const char *const WORDS[MESSAGE_TYPES] = {[MESSAGE_BEAT] = "beat",
                                                 [MESSAGE_LIVE] = "live",
                                                 [MESSAGE_POSES] = "poses.",
                                                 [MESSAGE_DEFINITIONS] = "defs."};

subject subject_make(const char *owner, message_type type, size_t part) {
    subject made;
    if (strchr(WORDS[type], '.'))
        snprintf(made.text, sizeof made.text, "ft.%s.%s%zu", owner, WORDS[type], part);
    else
        snprintf(made.text, sizeof made.text, "ft.%s.%s", owner, WORDS[type]);
    return made;
}

bool subject_parse(const char *text, owner_name *owner, message_type *type) {
    if (strncmp(text, "ft.", 3) != 0 || !owner_name_parse(text + 3, '.', owner))
        return false;
    const char *word = text + 3 + strlen(owner->text) + 1;
    for (*type = 0; *type < MESSAGE_TYPES; ++*type) {
        size_t length = strlen(WORDS[*type]);
        if (strncmp(word, WORDS[*type], length) == 0 && (!word[length] || word[length - 1] == '.'))
            return true;
    }
    return false;
}

void message_start(byte_buffer *out, const message_header *header) {
    out->count = 0;
    put_uint(out, FORMAT_VERSION, 1);
    put_uint(out, header->epoch, 8);
    put_uint(out, header->digest, 8);
    put_double(out, header->sent);
}

message_header header_read(byte_reader *in) {
    message_header header;
    uint64_t version = get_uint(in, 1);
    header.epoch = get_uint(in, 8);
    header.digest = get_uint(in, 8);
    header.sent = get_double(in);
    in->failed |=
        version != FORMAT_VERSION || header.epoch == 0 || fabs(header.sent) > LONGEST_UPTIME;
    return header;
}

void beat_write(byte_buffer *out, const beat *content) {
    put_uint(out, content->state, 1);
    put_double(out, content->wall);
    put_double(out, content->started);
    put_uint(out, content->duplicate, 8);
}

beat beat_read(byte_reader *in) {
    beat content;
    content.state = get_choice(in, BEAT_LEAVING);
    content.wall = get_double(in);
    content.started = get_double(in);
    content.duplicate = get_uint(in, 8);
    return content;
}
