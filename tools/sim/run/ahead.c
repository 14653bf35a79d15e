#include "tools/sim/run/ahead.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "tools/sim/host.h"

enum { SLOTS = 32 };

struct slot {
    struct batch batch;
    event events[BATCH_EVENTS];
};

/* A bounded buffer. Only one side can be waiting at a time, so one condition serves both. */
struct queue {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    uint64_t filled, emptied;
    bool ended, read_whole;
    struct slot *slots;
    struct trace *trace;
};

static void advance(struct queue *queue, uint64_t *count)
{
    pthread_mutex_lock(&queue->lock);
    ++*count;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
}

static void put(void *context, struct batch batch)
{
    struct queue *queue = context;
    pthread_mutex_lock(&queue->lock);
    while (queue->filled - queue->emptied == SLOTS)
        pthread_cond_wait(&queue->changed, &queue->lock);
    pthread_mutex_unlock(&queue->lock);

    struct slot *slot = &queue->slots[queue->filled % SLOTS];
    memcpy(slot->events, batch.events, batch.count * sizeof(event));
    slot->batch = (struct batch){slot->events, batch.count, batch.pages};
    advance(queue, &queue->filled);
}

/* The oldest batch, which stays in the queue; NULL after the last. */
static const struct batch *peek(struct queue *queue)
{
    pthread_mutex_lock(&queue->lock);
    while (queue->filled == queue->emptied && !queue->ended)
        pthread_cond_wait(&queue->changed, &queue->lock);
    bool any = queue->filled > queue->emptied;
    pthread_mutex_unlock(&queue->lock);
    return any ? &queue->slots[queue->emptied % SLOTS].batch : NULL;
}

static void *read_all(void *context)
{
    struct queue *queue = context;
    sigset_t every_signal; /* they are for the guard, which watches the other thread */
    sigfillset(&every_signal);
    pthread_sigmask(SIG_BLOCK, &every_signal, NULL);

    queue->read_whole = trace_read(queue->trace, put, queue);
    pthread_mutex_lock(&queue->lock);
    queue->ended = true;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    return NULL;
}

bool trace_read_ahead(struct trace *trace, consumer *consume, void *context)
{
    struct queue queue = {.lock = PTHREAD_MUTEX_INITIALIZER,
                          .changed = PTHREAD_COND_INITIALIZER,
                          .slots = host_alloc(SLOTS, sizeof(struct slot)),
                          .trace = trace};
    pthread_t reader;
    if (pthread_create(&reader, NULL, read_all, &queue) == 0) {
        for (const struct batch *batch; (batch = peek(&queue)); advance(&queue, &queue.emptied))
            consume(context, *batch);
        pthread_join(reader, NULL);
    } else { /* the user may have no more threads */
        queue.read_whole = trace_read(trace, consume, context);
    }
    free(queue.slots);
    return queue.read_whole;
}
