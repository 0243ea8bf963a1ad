#include "client/formats/recordings/common/message_queue.h"

#include <stdlib.h>

static bool comes_before(const queued_message *a, const queued_message *b) {
    return a->logged != b->logged ? a->logged < b->logged : a->sequence < b->sequence;
}

bool message_queue_push(message_queue *queue, queued_message *message) {
    if (!array_reserve(&queue->heap, queue->heap.count + 1))
        return false;
    message->sequence = queue->pushed++;
    queue->bytes += sizeof *message + message->size;
    queued_message **heap = queue->heap.items;
    size_t at = queue->heap.count++;
    for (; at > 0 && comes_before(message, heap[(at - 1) / 2]); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = message;
    return true;
}

queued_message *message_queue_pop(message_queue *queue, ftree_time until) {
    queued_message **heap = queue->heap.items;
    if (queue->heap.count == 0 || heap[0]->logged > until)
        return NULL;
    size_t count = --queue->heap.count, at = 0;
    queued_message *first = heap[0], *last = heap[count];
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && comes_before(heap[child + 1], heap[child]);
        if (!comes_before(heap[child], last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    queue->bytes -= sizeof *first + first->size;
    return first;
}

void message_queue_clear(message_queue *queue) {
    for (size_t i = 0; i < queue->heap.count; i++)
        free(queue->heap.items[i]);
    free(queue->heap.items);
    *queue = (message_queue){0};
}
