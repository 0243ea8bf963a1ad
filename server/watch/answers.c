#include "server/watch/answers.h"

sent_answer *answers_find(answer_table *self, const char *name, uint32_t name_hash) {
    index_probe probe = index_start(name_hash);
    for (uint32_t at; (at = index_next(&self->by_name, &probe)) != INDEX_NONE;)
        if (strcmp(answers_name(self, &self->sources.items[at]), name) == 0)
            return &self->sources.items[at];
    size_t size = strlen(name) + 1;
    if (!buffer_reserve(&self->names, size) ||
        !index_reserve(&self->by_name, self->sources.count + 1) ||
        !array_push(&self->sources, ((sent_answer){0, self->names.size, name_hash, false})))
        return NULL;
    buffer_append(&self->names, name, size);
    index_insert(&self->by_name, name_hash, (uint32_t)self->sources.count - 1);
    return &self->sources.items[self->sources.count - 1];
}

void answers_drop_unseen(answer_table *self) {
    uint32_t kept = 0;
    self->names.size = 0;
    for (uint32_t at = 0; at < self->sources.count; at++) {
        sent_answer source = self->sources.items[at];
        index_remove(&self->by_name, source.name_hash, at);
        if (!source.seen)
            continue;
        const char *name = answers_name(self, &source);
        size_t size = strlen(name) + 1;
        source.name = self->names.size;
        memmove(self->names.data + source.name, name, size);
        self->names.size += size;
        index_insert(&self->by_name, source.name_hash, kept);
        self->sources.items[kept++] = source;
    }
    self->sources.count = kept;
}

size_t answers_bytes(const answer_table *self) {
    return self->sources.capacity * sizeof(sent_answer) + self->names.capacity +
           self->by_name.capacity * sizeof(index_slot);
}

void answers_swap(answer_table *self, wire_buffer *parts) {
    answer_table own = *self;
    size_t count = parts[0].size / sizeof(sent_answer);
    self->sources.items = (void *)parts[0].data;
    self->sources.count = count;
    self->sources.capacity = parts[0].capacity / sizeof(sent_answer);
    self->names = parts[1];
    self->by_name = (hash_index){.slots = (void *)parts[2].data,
                                 .capacity = (uint32_t)(parts[2].size / sizeof(index_slot)),
                                 .count = (uint32_t)count};

    size_t index_bytes = own.by_name.capacity * sizeof(index_slot);
    parts[0] = (wire_buffer){(char *)own.sources.items, own.sources.count * sizeof(sent_answer),
                             own.sources.capacity * sizeof(sent_answer), false};
    parts[1] = own.names;
    parts[2] = (wire_buffer){(char *)own.by_name.slots, index_bytes, index_bytes, false};
}
