#include "server/archive/wanted.h"

#include "core/tree/read/velocity.h"
#include "server/archive/page.h"

#include <stdlib.h>

static void widen(wanted *self, ftree_time instant) {
    ftree_time start = instant_before(instant, self->window);
    self->first = start < self->first ? start : self->first;
    self->last = instant > self->last ? instant : self->last;
}

static bool add_instant(wanted *self, ftree_time instant) {
    widen(self, instant);
    return array_push(&self->instants, instant);
}

static bool add_when(wanted *self, ftree_when when) {
    self->reads_newest |= when.kind != FTREE_INSTANT;
    self->reads_common |= when.kind == FTREE_COMMON;
    return when.kind != FTREE_INSTANT || add_instant(self, when.instant);
}

static void borrow(wanted *self, instant_list list) {
    self->borrowed = list;
    for (size_t i = 0; i < list.count; i++)
        widen(self, list.items[i]);
}

static bool add_page(wanted *self, const rpc_request *request) {
    page_extent extent = page_extent_of(request, 1);
    if (extent.start > extent.end)
        return true;
    self->window = instant_distance(extent.start, extent.end);
    return add_instant(self, extent.end);
}

bool wanted_of(const rpc_request *request, wanted *self) {
    const ftree_lookup_options *options = &request->lookup;
    ftree_when when = options->time;
    *self = (wanted){.first = TIME_MAX,
                     .last = TIME_MIN,
                     .margin = options->interpolation == FTREE_CUBIC ? 2 : 1,
                     .quota = SIZE_MAX,
                     .hold = options->hold > 0 ? duration_nanoseconds(options->hold) : 0};
    if (request->method == METHOD_SAMPLES)
        return add_page(self, request);
    if (request->method == METHOD_TRAJECTORY) {
        borrow(self, (instant_list){request->times, request->count});
        return true;
    }
    if (request->method == METHOD_VELOCITY) {
        self->window = velocity_window(request->window);
        when.kind = when.kind == FTREE_INSTANT ? FTREE_INSTANT : FTREE_COMMON;
    }
    if (request->given & OPTION(TIMES)) {
        borrow(self, request->point_times);
        return !options->fixed || add_when(self, when);
    }
    return add_when(self, when) && (!options->fixed || add_when(self, options->source_time));
}

/* The window of a velocity ends at the newest stamp of a link that is held. */
bool wanted_add_newest(wanted *self, ftree_time newest) {
    bool is_held = self->window > 0 && newest < self->last &&
                   instant_distance(newest, self->last) <= self->hold;
    size_t count = self->instants.count;
    bool repeats = count > 0 && self->instants.items[count - 1] == newest;
    return repeats || !(self->reads_common || is_held) || add_instant(self, newest);
}

bool wanted_sort(wanted *self) {
    if (!array_reserve(&self->instants, self->instants.count + self->borrowed.count))
        return false;
    ftree_time *instants = self->instants.items;
    size_t count = self->instants.count;
    for (size_t i = 0; i < self->borrowed.count; i++)
        if (count == 0 || instants[count - 1] != self->borrowed.items[i])
            instants[count++] = self->borrowed.items[i];
    self->instants.count = count;
    size_t ordered = 1;
    while (ordered < count && instants[ordered - 1] <= instants[ordered])
        ordered++;
    if (ordered < count)
        qsort(instants, count, sizeof *instants, instant_compare);
    return true;
}
