/* Circular intrusive lists. A head and an entry are the same type, and both need list_init. */
#ifndef SERVER_BASE_LIST_H
#define SERVER_BASE_LIST_H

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

/* Safe on an entry that is in no list. */
static inline void list_remove(list_node *entry) {
    entry->previous->next = entry->next;
    entry->next->previous = entry->previous;
    list_init(entry);
}

/* Takes the entry out of whichever list it was in. */
static inline void list_append(list_node *head, list_node *entry) {
    list_remove(entry);
    *entry = (list_node){head, head->previous};
    head->previous = head->previous->next = entry;
}

/* NULL if it is empty. */
static inline list_node *list_pop(list_node *head) {
    list_node *first = head->next;
    if (first == head)
        return NULL;
    list_remove(first);
    return first;
}

/* Makes `to` the head of all that `from` held. */
static inline void list_take(list_node *to, list_node *from) {
    list_init(to);
    list_append(from, to);
    list_remove(from);
}

#endif
