/* The instants at which a request reads the links. They say which samples it needs. */
#ifndef SERVER_ARCHIVE_WANTED_H
#define SERVER_ARCHIVE_WANTED_H

#include "core/base/array.h"
#include "core/base/instant.h"
#include "proto/messages/request.h"

typedef struct wanted {
    ARRAY(ftree_time) instants; /* They are complete and in order only after wanted_sort. */
    instant_list borrowed;      /* The request's list, which wanted_sort adds. */
    uint64_t window;            /* Each instant also needs this many nanoseconds before it. */
    ftree_time first, last;     /* The bounds of all that. Without any instant, first > last. */
    uint32_t margin;            /* The samples that interpolation needs on each side. */
    size_t quota;               /* A frame needs at most this many samples from `first` on. */
    uint64_t hold;
    bool reads_newest; /* A part of the request asks for "latest" or "common". */
    bool reads_common;
} wanted;

/* These three return false if memory has run out. The result borrows from the request. */
bool wanted_of(const rpc_request *request, wanted *self);
/* Adds a link's newest stamp, if the request may turn out to read at that instant. */
bool wanted_add_newest(wanted *self, ftree_time newest);
bool wanted_sort(wanted *self);

static inline ftree_time wanted_start(const wanted *self, size_t position) {
    return instant_before(self->instants.items[position], self->window);
}

#endif
