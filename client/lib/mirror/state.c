#include "client/lib/mirror/state.h"

#include "core/base/error.h"

bool mirror_wait(ftree_mirror *self, double deadline) {
    double end = fmin(deadline, 2e9);
    struct timespec until = {(time_t)end, (long)((end - floor(end)) * 1e9)};
    return pthread_cond_timedwait(&self->changed, &self->lock, &until) == 0;
}

void mirror_count_update(ftree_mirror *self, bool forced) {
    const mirror_side *side;
    atomic_uint *visit = left_right_enter(&self->copies, &side);
    uint64_t last_write = side_last_write(side, self->request->names);
    left_right_leave(visit);
    self->updates += forced || last_write != self->last_write;
    self->last_write = last_write;
}

ftree_status mirror_explain_offline(const ftree_mirror *self, ftree_error *error) {
    if (self->connected)
        return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror was disconnected");
    return error_set(error, FTREE_UNREACHABLE, NULL, "the mirror is disconnected: %s",
                     self->why.message);
}
