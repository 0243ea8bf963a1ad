#include "proto/shm/reader.h"

#include "core/tree/storage/transform.h"

#include <fcntl.h>
#include <linux/futex.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* ---- Mapping ---- */

bool segment_map(segment_view *view, int fd) {
    uint64_t start[2]; /* `layout` and `size` */
    struct stat file;
    /* A file that could shrink would end this process with SIGBUS. */
    int seals = fcntl(fd, F_GET_SEALS);
    if (seals < 0 || !(seals & F_SEAL_SHRINK) || fstat(fd, &file) != 0 ||
        pread(fd, start, sizeof start, 0) != sizeof start || start[0] != SEGMENT_LAYOUT ||
        start[1] < sizeof(segment_header) || start[1] > (uint64_t)file.st_size ||
        start[1] != (size_t)start[1])
        return false;
    const char *base = mmap(NULL, start[1], PROT_READ, MAP_SHARED, fd, 0);
    if (base != MAP_FAILED)
        *view = (segment_view){base, start[1]};
    return base != MAP_FAILED;
}

void segment_unmap(segment_view *view) {
    if (view->base)
        munmap((void *)view->base, view->size);
    *view = (segment_view){0};
}

void segment_await_commit(const void *commits, uint32_t seen, double seconds) {
    ASSERT(seconds >= 0 && seconds < 1);
    struct timespec span = {0, (long)(seconds * 1e9)};
    syscall(SYS_futex, commits, FUTEX_WAIT, seen, &span, NULL, 0);
}

/* ---- Slots ---- */

bool slot_read(const segment_view *view, uint64_t offset, uint64_t sequence,
               slot_version *version) {
    const slot_version *shared = slot_find(view, offset, sequence);
    if (!shared)
        return false;
    *version = *shared;
    atomic_signal_fence(memory_order_seq_cst); /* the checks below must read our copy */
    return version->count == 0 ||
           (version->count <= HISTORY_MAX_SAMPLES && version->count <= version->capacity &&
            version->first < version->capacity &&
            view_holds(view, version->rows,
                       (uint64_t)version->capacity * version_sample_size(version)));
}

ftree_time slot_stamp(const segment_view *view, const slot_version *version, uint32_t position) {
    ASSERT(position < version->count);
    return *(const ftree_time *)(const void *)(view->base + version_row(version, position));
}

history_sample slot_sample(const segment_view *view, const slot_version *version,
                           uint32_t position) {
    history_sample sample = {.stamp = slot_stamp(view, version, position)};
    const void *row = view->base + version_row(version, position);
    extra_row extra = {UNIT_SCALE, version->parent};
    if (version->flags & SLOT_EXTRAS)
        memcpy(&extra, view->base + version_extra(version, position), sizeof extra);
    sample.parent = extra.parent;
    if (version->flags & SLOT_JOINT) {
        sample.position = ((const joint_row *)row)->position;
    } else {
        const ftree_pose *pose = &((const pose_row *)row)->pose;
        sample.trs = (ftree_trs){pose->translation, pose->rotation, extra.scale};
    }
    return sample;
}

uint32_t slot_search(const segment_view *view, const slot_version *version, ftree_time instant) {
    ASSERT(version->count > 0);
    if (instant >= version->newest)
        return version->count - 1;
    uint32_t low = 0, high = version->count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        *(slot_stamp(view, version, middle) <= instant ? &low : &high) = middle;
    }
    return low;
}
