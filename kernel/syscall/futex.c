/*
 * futex(): sleeping until another process says that a word of shared memory has changed. The C
 * library builds semaphores and mutexes from it, and makes the call even with a single thread.
 */
#include "kernel/syscall/syscall.h"

#include "mm/core/space.h"

enum { WAIT, WAKE, WAIT_BITSET = 9, WAKE_BITSET = 10, PRIVATE = 0x80, REALTIME = 0x100 };

/* A shared word is identified by its object and offset, since its address differs by process. */
struct waiter {
    struct link link;
    const void *memory;
    uint32_t offset, bits;
};

static struct link waiters = LIST_INIT(waiters);

/* Not inlined, or gcc 16 warns that `me` may outlive its caller on the list. It never does. */
__attribute__((noinline)) static int wait(struct waiter *me, vaddr word, uint32_t expected,
                                          nanoseconds deadline)
{
    uint32_t value;
    int result = load(&value, word, sizeof value);
    if (result < 0 || value != expected)
        return result < 0 ? result : -EAGAIN;
    list_append(&waiters, &me->link);
    while (result == 0 && !list_empty(&me->link))
        result = event_wait(me, WAIT_PEER, deadline);
    if (list_empty(&me->link))
        return 0;
    list_remove(&me->link);
    return deadline == FOREVER ? result : without_restart(result);
}

static int wake_some(const struct waiter *like, int most)
{
    int woken = 0;
    list_for_each (waiter, &waiters, struct waiter, link) {
        if (waiter->memory != like->memory || waiter->offset != like->offset ||
            !(waiter->bits & like->bits))
            continue;
        list_remove(&waiter->link);
        event_announce(waiter);
        if (++woken >= most)
            break;
    }
    return woken;
}

static int futex(vaddr word, uint32_t operation, uint32_t value, vaddr timeout, enum time_form form,
                 uint32_t bits)
{
    const struct region *region = region_find(&current->space->regions, word);
    struct waiter me = {.memory = current->space, .offset = word, .bits = bits};
    if (region && region->shared && !(operation & PRIVATE)) {
        me.memory = region->object;
        me.offset = region_index(region, word) * PAGE_SIZE + word % PAGE_SIZE;
    }
    operation &= ~(PRIVATE | REALTIME);
    if (operation == WAIT || operation == WAKE)
        me.bits = UINT32_MAX;
    else if (operation != WAIT_BITSET && operation != WAKE_BITSET)
        return -ENOSYS;
    if (word % sizeof(uint32_t) || !me.bits)
        return -EINVAL;
    if (operation == WAKE || operation == WAKE_BITSET)
        return wake_some(&me, (int)value);
    nanoseconds deadline;
    int result = operation == WAIT_BITSET && timeout ? load_time(&deadline, timeout, form)
                                                     : load_deadline(&deadline, timeout, form);
    return result < 0 ? result : wait(&me, word, value, deadline);
}

int futex_call(uint32_t number, const uint32_t a[])
{
    if (number != SYS_futex && number != SYS_futex_time64)
        return -ENOSYS;
    return futex(a[0], a[1], a[2], a[3], number == SYS_futex ? TIMESPEC : TIMESPEC64, a[5]);
}
