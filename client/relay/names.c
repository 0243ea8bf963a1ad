/* The frames and joints that a relay has met, and what it has said about them. */
#include "client/formats/text/number.h"
#include "client/relay/state.h"

#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    NOTICES_A_MINUTE = 100
};

static int compare(const void *a, const void *b) {
    return strcmp(((const relay_name *)a)->text, ((const relay_name *)b)->text);
}

relay_name *relay_find(void *const *tree, const char *text) {
    relay_name key;
    key.text = text;
    relay_name **found = tfind(&key, tree, compare);
    return found ? *found : NULL;
}

relay_name *relay_intern(relay *self, void **tree, const char *prefix, const char *text) {
    /* A name that does not fit here is still too long when cut, so it cannot pass for another. */
    char whole[FTREE_NAME_MAX + 2];
    size_t length = strnlen(prefix, FTREE_NAME_MAX + 1);
    memcpy(whole, prefix, length);
    size_t rest = strnlen(text, FTREE_NAME_MAX + 1 - length);
    memcpy(whole + length, text, rest);
    length += rest;
    whole[length] = '\0';

    relay_name *name = relay_find(tree, whole);
    if (name)
        return name;
    name = malloc(sizeof *name + length + 1);
    if (name) {
        *name = (relay_name){.text = memcpy(name + 1, whole, length + 1), .kind = FTREE_ROOT};
        if (tsearch(name, tree, compare))
            return name;
    }
    free(name);
    relay_out_of_memory(self);
    return NULL;
}

typedef struct walk {
    void (*visit)(relay *self, relay_name *name);
    relay *relay;
} walk;

static void step(const void *node, VISIT order, void *context) {
    const walk *along = context;
    if (order == postorder || order == leaf)
        along->visit(along->relay, *(relay_name *const *)node);
}

void relay_walk(const void *tree, void (*visit)(relay *self, relay_name *name), relay *self) {
    twalk_r(tree, step, &(walk){visit, self});
}

static void free_name(void *name) {
    free(((relay_name *)name)->space);
    free(name);
}

void relay_free_names(void *tree) {
    tdestroy(tree, free_name);
}

double relay_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void relay_notice(relay *self, const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    self->options.notice(self->options.context, text);
}

bool relay_is_news(relay *self, relay_name *name, unsigned trouble) {
    uint64_t bit = UINT64_C(1) << (trouble < 63 ? trouble : 63);
    if (name->told & bit)
        return false;
    double now = relay_now();
    if (now - self->notices_since > 60) {
        self->notices_since = now;
        self->notices = 0;
    }
    if (self->notices == NOTICES_A_MINUTE)
        relay_notice(self, "more frames have trouble than can be listed");
    if (self->notices <= NOTICES_A_MINUTE)
        self->notices++;
    if (self->notices > NOTICES_A_MINUTE)
        return false;
    name->told |= bit;
    return true;
}

void relay_skip(relay *self, const relay_write *write, unsigned trouble, const char *cause) {
    self->totals.skipped++;
    char stamp[TEXT_NUMBER_SIZE];
    if (relay_is_news(self, write->name, trouble))
        relay_notice(self, "skipped %s\"%s\" at %s: %s", write->parent ? "" : "the joint ",
                     write->name->text, text_format_seconds(write->stamp, stamp), cause);
}

void relay_out_of_memory(relay *self) {
    relay_fail(self, &(ftree_error){.status = FTREE_NO_MEMORY, .message = "out of memory"});
}
