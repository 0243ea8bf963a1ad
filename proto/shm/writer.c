#include "proto/shm/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    FIRST_MAPPING = 1 << 20,
    /* A reader cannot write, resize or add seals, even if it opens the file again through /proc.
     * Our own mapping stays writable, because it was made before. */
    SEALS = F_SEAL_FUTURE_WRITE | F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL
};

/* ---- Memory ---- */

/* Takes the pages now, since a later fault could only fail with a signal. Linux before 5.14 cannot
 * do that, and says EINVAL. */
static bool populate(segment_writer *self, size_t end) {
    size_t start = self->used - self->used % (size_t)getpagesize();
    return madvise(self->base + start, end - start, MADV_POPULATE_WRITE) == 0 || errno == EINVAL;
}

/* The mapping is kept at twice the bytes in use, so that readers have usually grown theirs before
 * they need to. */
static bool extend(segment_writer *self, size_t size) {
    if (size > self->limit - self->used) {
        errno = ENOSPC;
        return false;
    }
    size_t end = self->used + size, mapped = self->mapped;
    while (mapped / 2 < end && mapped < self->limit)
        mapped = mapped < self->limit / 2 ? 2 * mapped : self->limit;
    if (mapped > self->mapped) {
        char *base = mremap(self->base, self->mapped, mapped, MREMAP_MAYMOVE);
        if (base == MAP_FAILED)
            return false;
        self->base = base;
        self->mapped = mapped;
        self->reshaped = true;
    }
    if (!populate(self, end))
        return false;
    self->used = end;
    return true;
}

bool segment_create(segment_writer *self, size_t limit) {
    ASSERT(limit >= FIRST_MAPPING);
    *self = (segment_writer){.limit = limit, .reshaped = true};
    self->fd = memfd_create("frametree", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (self->fd < 0 || ftruncate(self->fd, (off_t)limit) != 0)
        return false;
    char *base = mmap(NULL, FIRST_MAPPING, PROT_READ | PROT_WRITE, MAP_SHARED, self->fd, 0);
    if (base == MAP_FAILED)
        return false;
    self->base = base;
    self->mapped = FIRST_MAPPING;
    if (fcntl(self->fd, F_ADD_SEALS, SEALS) != 0 || !extend(self, sizeof(segment_header)))
        return false;
    segment_header_of(self)->layout = SEGMENT_LAYOUT;
    return true;
}

void segment_destroy(segment_writer *self) {
    if (self->base)
        munmap(self->base, self->mapped);
    if (self->fd >= 0)
        close(self->fd);
    free(self->retired.items);
}

/* ---- Blocks ---- */

/* The extra cache line keeps the same row of different rings out of the same set of the cache. */
static size_t class_size(unsigned size_class) {
    return ((size_t)SEGMENT_ALIGNMENT << size_class) + SEGMENT_ALIGNMENT;
}

static unsigned class_of(size_t size) {
    unsigned size_class = 0;
    while (class_size(size_class) < size)
        size_class++;
    ASSERT(size_class < BLOCK_CLASSES);
    return size_class;
}

segment_block segment_allocate(segment_writer *self, size_t size) {
    unsigned size_class = class_of(size);
    segment_block block = {self->free_blocks[size_class], class_size(size_class)};
    if (block.offset)
        memcpy(&self->free_blocks[size_class], self->base + block.offset, sizeof(uint64_t));
    else if (extend(self, block.size))
        block.offset = self->used - block.size;
    return block;
}

bool segment_retire(segment_writer *self, uint64_t offset, size_t size) {
    return offset == 0 || array_push(&self->retired, ((segment_block){offset, size}));
}

static void free_retired(segment_writer *self) {
    while (self->retired.count > 0) {
        segment_block block = self->retired.items[--self->retired.count];
        uint64_t *list = &self->free_blocks[class_of(block.size)];
        memcpy(self->base + block.offset, list, sizeof *list);
        *list = block.offset;
    }
}

/* ---- Commits ---- */

void segment_reshape(segment_writer *self, const char *name) {
    self->reshaped = true;
    atomic_store_explicit(&segment_header_of(self)->shape_by_name[segment_name_bucket(name)],
                          self->shape + 1, memory_order_relaxed);
}

static void set_sequence(segment_writer *self, uint64_t sequence) {
    atomic_store_explicit(&segment_header_of(self)->sequence, sequence, memory_order_release);
    segment_fence(memory_order_release); /* later writes must not overtake it either */
}

void segment_exclude_readers(segment_writer *self) {
    set_sequence(self, self->sequence + 1);
}

void segment_commit(segment_writer *self) {
    segment_header *header = segment_header_of(self);
    if (self->reshaped) {
        header->size = self->mapped;
        header->shape = ++self->shape;
        self->reshaped = false;
    }
    set_sequence(self, self->sequence += 2);
    atomic_store_explicit(&header->commits, (uint32_t)(self->sequence / 2), memory_order_release);
    syscall(SYS_futex, &header->commits, FUTEX_WAKE, INT_MAX, NULL, NULL, 0);
    free_retired(self);
}

void segment_abandon(segment_writer *self) {
    self->shape = SEGMENT_ABANDONED - 1;
    self->reshaped = true;
    segment_commit(self);
}
