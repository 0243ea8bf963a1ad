#include "server/watch/index.h"

#include "server/watch/interest.h"

/* A watcher that would have more entries is told of every write instead. This bounds the time that
 * indexing takes, the memory of the index, and the length of a bucket. */
enum {
    ALWAYS_ALLOWED_ENTRIES = 2048,
    MAX_ENTRIES_OF_ONE = 16384,
    MAX_ENTRIES_IN_ALL = 16 * WATCH_BUCKETS
};

void watch_index_remove(watch_index *index, watch_entries *entries) {
    ASSERT(index->entry_count >= entries->count);
    index->entry_count -= entries->count;
    for (size_t i = 0; i < entries->count; i++) {
        watch_entry *entry = &entries->items[i];
        ASSERT(*entry->previous == entry);
        *entry->previous = entry->next;
        if (entry->next)
            entry->next->previous = entry->previous;
    }
    free(entries->items);
    *entries = (watch_entries){0};
}

static void add_entry(watch_entries *entries, watch_entry **head, watch_entry wanted) {
    watch_entry *entry = &entries->items[entries->count++];
    *entry = wanted;
    entry->next = *head;
    entry->previous = head;
    if (*head)
        (*head)->previous = &entry->next;
    *head = entry;
}

static size_t room_for_one(const watch_index *index) {
    if (index->entry_count + ALWAYS_ALLOWED_ENTRIES >= MAX_ENTRIES_IN_ALL)
        return ALWAYS_ALLOWED_ENTRIES;
    size_t room = MAX_ENTRIES_IN_ALL - index->entry_count;
    return room < MAX_ENTRIES_OF_ONE ? room : MAX_ENTRIES_OF_ONE;
}

bool watch_index_add(watch_index *index, const ftree_tree *tree, const rpc_request *request,
                     struct watcher *owner, watch_entries *entries) {
    ASSERT(entries->count == 0);
    watch_interest interest = interest_find(tree, request, room_for_one(index));
    size_t names = interest.names.count, count = names + interest.links.ids.count;
    entries->items = malloc((count + 1) * sizeof *entries->items);
    if (entries->items && interest.anywhere)
        add_entry(entries, &index->wildcards,
                  (watch_entry){.owner = owner, .changes = interest.anywhere});
    for (size_t i = 0; entries->items && i < count; i++) {
        uint32_t hash = i < names ? interest.names.items[i]
                                  : node_at(tree, interest.links.ids.items[i - names])->hash;
        add_entry(entries, &index->buckets[hash % WATCH_BUCKETS],
                  (watch_entry){.owner = owner,
                                .hash = hash,
                                .changes = i < names ? CHANGE_ROUTE : ANY_CHANGE});
    }
    index->entry_count += entries->count;
    interest_free(&interest);
    return entries->items;
}
