/* Circular intrusive lists, which never own their entries. A head and an entry have the same type,
 * and both need list_init. */
#ifndef SERVER_BASE_LIST_H
#define SERVER_BASE_LIST_H

#include "core/base/assert.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct list_node {
    struct list_node *next, *previous;
} list_node;

#define container_of(pointer, type, member)                                                        \
    ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

static inline void list_init(list_node *entry) {
    entry->next = entry->previous = entry;
}

static inline bool list_is_empty(const list_node *head) {
    return head->next == head;
}

/* It is safe to call this on an entry that is in no list. */
static inline void list_remove(list_node *entry) {
    ASSERT(entry->next->previous == entry && entry->previous->next == entry);
    entry->previous->next = entry->next;
    entry->next->previous = entry->previous;
    list_init(entry);
}

/* If the entry is in a list already, it is moved. */
static inline void list_append(list_node *head, list_node *entry) {
    ASSERT(head != entry);
    list_remove(entry);
    *entry = (list_node){head, head->previous};
    head->previous = head->previous->next = entry;
}

/* Removes and returns the first entry, or NULL if the list is empty. */
static inline list_node *list_pop(list_node *head) {
    list_node *first = head->next;
    if (first == head)
        return NULL;
    list_remove(first);
    return first;
}

/* Moves all entries of `from` to `to`, which need not be initialised. */
static inline void list_take(list_node *to, list_node *from) {
    list_init(to);
    list_append(from, to);
    list_remove(from);
}

#endif
