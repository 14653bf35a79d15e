/* Shared mappings, mremap, msync, madvise and mlockall. All but three cases pass on Linux too. */
#include <sched.h>

#include "cases.h"

enum { READ_WRITE = PROT_READ | PROT_WRITE };

static char *shared(size_t pages, int file)
{
    char *memory =
        mmap(NULL, pages * PAGE, READ_WRITE, MAP_SHARED | (file < 0 ? MAP_ANONYMOUS : 0), file, 0);
    CHECK(memory != MAP_FAILED);
    return memory;
}

static struct rusage usage_now(void)
{
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage;
}

/* add_up PAGES: four processes add to every page, each in an order of its own. */
static void add_up(void)
{
    enum { PROCESSES = 4, ROUNDS = 2 };
    static const size_t strides[PROCESSES] = {1, 7, 11, 13};
    size_t pages = number(2);
    char *memory = shared(pages, -1);
    pid_t children[PROCESSES];
    for (int i = 0; i < PROCESSES; i++) {
        if ((children[i] = fork()))
            continue;
        for (size_t step = 0; step < ROUNDS * pages; step++)
            __atomic_add_fetch((int *)(memory + step * strides[i] % pages * PAGE), i + 1,
                               __ATOMIC_SEQ_CST);
        _exit(0);
    }
    for (int i = 0; i < PROCESSES; i++)
        CHECK(status_of(children[i]) == 0);
    for (size_t page = 0; page < pages; page++)
        CHECK(*(int *)(memory + page * PAGE) == ROUNDS * (1 + 2 + 3 + 4));
}

static void outlives_its_mappings(void)
{
    char *memory = shared(100, -1);
    ENDS_BY(0, fill(memory, 100, 3));
    CHECK(madvise(memory, 100 * PAGE, MADV_DONTNEED) == 0);
    CHECK(munmap(memory + 90 * PAGE, 10 * PAGE) == 0);
    flood();
    CHECK(holds(memory, 90, 3));
    CHECK(mprotect(memory, PAGE, PROT_READ) == 0);
    ENDS_BY(SIGSEGV, poke(memory));
    FAILS_WITH(EINVAL, madvise(memory, PAGE, MADV_FREE));
}

static void huge_and_sparse(void)
{
    size_t size = (size_t)2000 << 20;
    char *memory = mmap(NULL, size, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    CHECK(memory != MAP_FAILED);
    ENDS_BY(0, for (size_t at = 0; at < size; at += size / 100) memory[at] = (char)(at >> 22));
    for (size_t at = 0; at < size; at += size / 100)
        CHECK(memory[at] == (char)(at >> 22) && memory[at + 1] == 0);
}

static void many_aliases(void)
{
    char *aliases[40] = {shared(1, -1)};
    for (int i = 1; i < 40; i++) {
        aliases[i] = mremap(aliases[0], 0, PAGE, MREMAP_MAYMOVE);
        CHECK(aliases[i] != MAP_FAILED);
    }
    for (int i = 0; i < 120; i++)
        CHECK(((volatile char *)aliases[i % 40])[0]++ == i);
    for (int i = 0; i < 40; i++) { /* one instruction that needs two of them */
        char *from = aliases[i];
        char *to = aliases[(i + 20) % 40] + 1;
        __asm__ volatile("movsb" : "+S"(from), "+D"(to) : : "memory");
    }
    for (int i = 0; i < 40; i++)
        CHECK(peek(aliases[i] + 1) == 120 && munmap(aliases[i], PAGE) == 0);
}

static void remap(void)
{
    char *memory = fill(fresh(101), 100, 5);
    char *locked = memory + 50 * PAGE;
    FAILS_WITH(ENOMEM, mremap(memory, 100 * PAGE, 102 * PAGE, 0));
    FAILS_WITH(EINVAL, mremap(memory + 1, PAGE, PAGE, 0));
    FAILS_WITH(EINVAL, mremap(memory, PAGE, 0, 0));
    FAILS_WITH(EINVAL, mremap(memory, 0, PAGE, MREMAP_MAYMOVE));
    FAILS_WITH(EINVAL,
               mremap(memory, 2 * PAGE, 2 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, memory + PAGE));
    CHECK(mlock(locked, PAGE) == 0 && munlock(locked, PAGE) == 0);

    pid_t child = fork();
    char *moved = mremap(memory, 100 * PAGE, 3000 * PAGE, MREMAP_MAYMOVE);
    CHECK(moved != MAP_FAILED && moved != memory && holds(moved, 100, 5));
    fill(moved, 100, child ? 6 : 7);
    CHECK(is_zero(moved + 2999 * PAGE, PAGE) && holds(moved, 100, child ? 6 : 7));
    if (!child)
        _exit(0);
    CHECK(status_of(child) == 0);
    ENDS_BY(SIGSEGV, peek(memory));
    FAILS_WITH(EFAULT, mremap(memory, PAGE, 2 * PAGE, MREMAP_MAYMOVE));

    CHECK(mremap(moved, 3000 * PAGE, 10 * PAGE, 0) == moved);
    ENDS_BY(SIGSEGV, peek(moved + 10 * PAGE));
    CHECK(mremap(moved, 10 * PAGE, 20 * PAGE, 0) == moved && is_zero(moved + 10 * PAGE, PAGE));
    char *target = fill(fresh(5), 5, 1);
    CHECK(mremap(moved, 20 * PAGE, 5 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target) == target);
    CHECK(holds(target, 5, 6));

    char *grown = mremap(shared(1, -1), PAGE, 2 * PAGE, MREMAP_MAYMOVE);
    CHECK(grown != MAP_FAILED);
    ENDS_BY(SIGBUS, peek(grown + PAGE));
}

/* regrow PAGES: the block is filled once, and then only grown. */
static void regrow(void)
{
    size_t pages = number(2);
    char *block = fill(malloc(pages * PAGE), pages, 1);
    for (size_t i = 1; i <= 10; i++)
        CHECK((block = realloc(block, (pages + 16 * i) * PAGE)) && fresh(1));
    CHECK(holds(block, pages, 1));
    free(block);
}

static void sync_errors(void)
{
    char *memory = shared(3, -1);
    CHECK(msync(memory, 3 * PAGE, MS_SYNC) == 0 && msync(memory, 0, MS_ASYNC) == 0);
    FAILS_WITH(EINVAL, msync(memory + 1, PAGE, MS_SYNC));
    FAILS_WITH(EINVAL, msync(memory, PAGE, MS_SYNC | MS_ASYNC));
    CHECK(mlock(memory, PAGE) == 0 && munmap(memory + 2 * PAGE, PAGE) == 0);
    FAILS_WITH(EBUSY, msync(memory, PAGE, MS_SYNC | MS_INVALIDATE));
    FAILS_WITH(ENOMEM, msync(memory, 3 * PAGE, MS_SYNC));
    FAILS_WITH(EINVAL, mmap(NULL, PAGE, PROT_READ, MAP_ANONYMOUS, -1, 0));
}

static void range_errors(void)
{
    char *memory = fresh(4);
    CHECK(munmap(memory + 2 * PAGE, PAGE) == 0);
    FAILS_WITH(ENOMEM, mprotect(memory, 4 * PAGE, PROT_READ));
    ENDS_BY(SIGSEGV, poke(memory + PAGE));
    poke(memory + 3 * PAGE);
    CHECK(mprotect((char *)-PAGE, 0, 0x77) == 0 && madvise((char *)-PAGE, 0, MADV_NORMAL) == 0);
    FAILS_WITH(EINVAL, madvise(memory, -2 * PAGE, MADV_NORMAL));
    FAILS_WITH(EINVAL, mlock(memory, -2 * PAGE));

    int file = memfd_create("errors", 0);
    FAILS_WITH(EOPNOTSUPP, mmap(NULL, PAGE, PROT_READ, MAP_SHARED_VALIDATE | 0x200000, file, 0));
    CHECK(write(file, memory, 200) == 200);
    CHECK(mprotect(memory, PAGE, READ_WRITE) == 0 && pread(file, memory + PAGE - 64, 200, 0) == 64);
    FAILS_WITH(EFAULT, syscall(SYS_write, file, memory, -1));
}

/* Its pages were copied when it was made, and it must not show what the file gets later. */
static void populated_copy(void)
{
    int file = memfd_create("populated", 0);
    CHECK(ftruncate(file, 2 * PAGE) == 0);
    char *original = fill(shared(2, file), 2, 1);
    CHECK(madvise(original, 2 * PAGE, MADV_PAGEOUT) == 0);
    char *copy = mmap(NULL, 2 * PAGE, READ_WRITE, MAP_PRIVATE | MAP_POPULATE, file, 0);
    fill(original, 2, 5);
    CHECK(madvise(copy, 2 * PAGE, MADV_PAGEOUT) == 0 && holds(copy, 2, 1));
}

/* The disk is never idle, and the call waits only for its own pages. */
static void page_out_beside_thrashing(void)
{
    char *memory = fresh(4);
    pid_t hogs[3];
    for (int i = 0; i < 3; i++) {
        char *own = fill(fresh(60), 60, 1);
        CHECK(madvise(own, 60 * PAGE, MADV_RANDOM) == 0);
        hogs[i] = fork();
        for (size_t page = 0; hogs[i] == 0; page++)
            peek(own + page % 60 * PAGE);
    }
    usleep(1000000);
    CHECK(madvise(fill(memory, 4, 1), 4 * PAGE, MADV_PAGEOUT) == 0 && holds(memory, 4, 1));
    for (int i = 0; i < 3; i++)
        CHECK(kill(hogs[i], SIGKILL) == 0 && status_of(hogs[i]) == SIGKILL);
}

/*
 * Under disk=hdd, MADV_PAGEOUT sleeps for the 8 ms of its write, and a child stores to the page
 * meanwhile. Returns whether the store began in that sleep, and did not wait for the write.
 */
static int store_during_a_write(void)
{
    enum { BEFORE, WRITING, AFTER };
    char *page = mmap(NULL, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    volatile char *stage = page + PAGE;
    struct timespec from, to;
    clock_gettime(CLOCK_MONOTONIC, &from); /* so that the child need not read this code */
    pid_t child = fork();
    if (child == 0) {
        while (*stage == BEFORE)
            sched_yield();
        clock_gettime(CLOCK_MONOTONIC, &from);
        int parent_sleeps = *stage == WRITING;
        poke(page);
        clock_gettime(CLOCK_MONOTONIC, &to);
        long long ns = (to.tv_sec - from.tv_sec) * 1000000000LL + to.tv_nsec - from.tv_nsec;
        _exit(!parent_sleeps || ns > 3000000);
    }
    page[0] = page[1] = 2;
    sched_yield();
    *stage = WRITING;
    CHECK(madvise(page, PAGE, MADV_PAGEOUT) == 0);
    *stage = AFTER;
    int was_during = status_of(child) == 0;
    unsigned char is_resident;
    CHECK(madvise(page, PAGE, MADV_PAGEOUT) == 0 && mincore(page, PAGE, &is_resident) == 0);
    CHECK(!is_resident && peek(page) == 1 && peek(page + 1) == 2);
    return was_during;
}

/* In the first round, the two also wait for their code to be read. */
static void stores_during_writes(void)
{
    store_during_a_write();
    CHECK(store_during_a_write());
}

static size_t pages_in_memory(char *memory, size_t pages)
{
    unsigned char answers[100];
    CHECK(mincore(memory, pages * PAGE, answers) == 0);
    size_t found = 0;
    for (size_t page = 0; page < pages; page++)
        found += answers[page] & 1;
    return found;
}

static void lock_all(void)
{
    char *before = fresh(20);
    FAILS_WITH(EINVAL, mlockall(0));
    CHECK(mlockall(MCL_CURRENT | MCL_FUTURE) == 0);
    char *after = shared(20, -1);
    ENDS_BY(0, flood());
    CHECK(pages_in_memory(before, 20) == 20 && pages_in_memory(after, 20) == 20);
    FAILS_WITH(EINVAL, madvise(after, PAGE, MADV_PAGEOUT));
    CHECK(munlockall() == 0 && pages_in_memory(fresh(20), 20) == 0);
}

static void advice_keeps_contents(void)
{
    static const int kinds[] = {MADV_SEQUENTIAL, MADV_PAGEOUT, MADV_WILLNEED, MADV_COLD,
                                MADV_RANDOM,     MADV_PAGEOUT, MADV_NORMAL};
    char *own = fill(fresh(30), 30, 1);
    char *ours = fill(shared(30, -1), 30, 2);
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        CHECK(madvise(own, 30 * PAGE, kinds[i]) == 0 && madvise(ours, 30 * PAGE, kinds[i]) == 0);
        CHECK(holds(own, 30, 1) && holds(ours, 30, 2));
    }
    CHECK(madvise(own, 30 * PAGE, MADV_FREE) == 0);
    fill(own, 10, 4); /* a write takes the advice back */
    flood();
    CHECK(holds(own, 10, 4));
    FAILS_WITH(EINVAL, madvise(own, PAGE, 99));
}

/* These three hold only where memory is as small as the test makes it. */

static long reads_to_scan(char *memory, size_t pages, int advice)
{
    CHECK(madvise(memory, pages * PAGE, MADV_PAGEOUT) == 0 && pages_in_memory(memory, pages) == 0);
    CHECK(madvise(memory, pages * PAGE, advice) == 0);
    long before = usage_now().ru_majflt;
    CHECK(holds(memory, pages, 1));
    return usage_now().ru_majflt - before;
}

static void advice_steers_reads(void)
{
    char *regions[] = {fill(fresh(96), 96, 1), fill(shared(96, -1), 96, 1)};
    for (int i = 0; i < 2; i++) {
        reads_to_scan(regions[i], 96, MADV_NORMAL); /* brings in this program's own code */
        CHECK(reads_to_scan(regions[i], 96, MADV_RANDOM) == 96);
        CHECK(reads_to_scan(regions[i], 96, MADV_SEQUENTIAL) <= 8);
        CHECK(reads_to_scan(regions[i], 96, MADV_WILLNEED) == 0);
    }
}

static void freed_pages_are_not_written(void)
{
    char *memory = fill(fresh(20), 20, 1);
    CHECK(madvise(memory, 20 * PAGE, MADV_FREE) == 0 && holds(memory, 20, 1));
    flood();
    flood();
    CHECK(is_zero(memory, 20 * PAGE));
}

static void cold_pages_go_first(void)
{
    char *warm = fill(fresh(100), 100, 1);
    char *cold = fill(fresh(100), 100, 2);
    CHECK(madvise(cold, 100 * PAGE, MADV_COLD) == 0 && pages_in_memory(cold, 100) == 100);
    fill(fresh(300), 300, 3);
    CHECK(pages_in_memory(warm, 100) == 100 && pages_in_memory(cold, 100) < 80);
    CHECK(holds(cold, 100, 2));
}

/* One program that maps a file privately and twice, and moves a block: for comparing traces. */
static void traceable(void)
{
    int file = open(arguments[0], O_RDONLY);
    char *once = mmap(NULL, 12 * PAGE, READ_WRITE, MAP_PRIVATE, file, 0);
    char *twice = mmap(NULL, 12 * PAGE, PROT_READ, MAP_SHARED, file, 0);
    char *ours = shared(12, -1);
    char *alias = mremap(ours, 0, 12 * PAGE, MREMAP_MAYMOVE);
    char *own = fresh(13);
    for (size_t step = 0; step < 60; step++) {
        size_t at = step * 5 % 12 * PAGE;
        ours[at] = own[at] = peek(twice + at);
        CHECK(peek(alias + at) == peek(once + at));
        if (step % 7 == 0)
            once[at + 1] = 1;
        if (step == 30)
            CHECK((own = mremap(own, 12 * PAGE, 40 * PAGE, MREMAP_MAYMOVE)) != MAP_FAILED);
    }
    CHECK(munmap(ours, 12 * PAGE) == 0 && munmap(twice, 12 * PAGE) == 0);
    CHECK(peek(alias) == peek(own));
}

MAIN(CASE(add_up), CASE(outlives_its_mappings), CASE(huge_and_sparse), CASE(many_aliases),
     CASE(remap), CASE(regrow), CASE(sync_errors), CASE(lock_all), CASE(advice_keeps_contents),
     CASE(advice_steers_reads), CASE(freed_pages_are_not_written), CASE(cold_pages_go_first),
     CASE(traceable), CASE(range_errors), CASE(populated_copy), CASE(page_out_beside_thrashing),
     CASE(stores_during_writes))
