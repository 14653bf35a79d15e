/* Corners of the calls in which Faultline is easily unlike Linux. Every case passes there too. */
#include "cases.h"

#include <fenv.h>
#include <poll.h>
#include <setjmp.h>
#include <sys/uio.h>
#include <ucontext.h>

enum { BOTH = PROT_READ | PROT_WRITE, ON_FAULT = 1, ALL_ON_FAULT = 4 };

static char *shared(size_t pages, int file)
{
    char *memory =
        mmap(NULL, pages * PAGE, BOTH, MAP_SHARED | (file < 0 ? MAP_ANONYMOUS : 0), file, 0);
    CHECK(memory != MAP_FAILED);
    return memory;
}

static size_t in_memory(char *memory, size_t pages)
{
    size_t count = 0;
    for (unsigned char answer; pages--; count += answer & 1)
        CHECK(mincore(memory + pages * PAGE, PAGE, &answer) == 0);
    return count;
}

/* The mapping that each call replaces is the last to hold its object. */
static void replace_itself(void)
{
    char *page = fill(shared(1, -1), 1, 42);
    FAILS_WITH(EFAULT, mremap(page, 0, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, page));
    char *pair = fill(shared(2, -1), 2, 1);
    CHECK(remap_file_pages(pair, 2 * PAGE, 0, 1, 0) == 0 && holds(pair, 1, 2));
}

/* A user-level pager points windows at the "frames" of a file. */
static void windows(void)
{
    int file = memfd_create("frames", 0);
    CHECK(pwrite(file, "A", 1, 0) == 1 && pwrite(file, "B", 1, PAGE) == 1);
    char *window = shared(3, file);
    CHECK(close(file) == 0 && *window == 'A');
    CHECK(remap_file_pages(window, PAGE, 0, 1, 0) == 0 && *window == 'B');
    CHECK(mprotect(window + 2 * PAGE, PAGE, PROT_NONE) == 0);
    CHECK(remap_file_pages(window + 2 * PAGE + 9, PAGE + 9, 0, 1, 0) == 0);
    ENDS_BY(SIGSEGV, peek(window + 2 * PAGE));
    FAILS_WITH(EINVAL, remap_file_pages(window, 3 * PAGE, 0, 0, 0));
    poke(window);
    CHECK(mprotect(window + 2 * PAGE, PAGE, PROT_READ) == 0 && peek(window + 2 * PAGE) == 1);
    FAILS_WITH(EINVAL, remap_file_pages(window, PAGE, PROT_READ, 0, 0));
    FAILS_WITH(EINVAL, remap_file_pages(window, 0, 0, 0, 0));
    FAILS_WITH(EINVAL, remap_file_pages(fresh(1), PAGE, 0, 0, 0));
}

static void offset_overflows(void)
{
    int file = memfd_create("file", 0);
    FAILS_WITH(EOVERFLOW, syscall(SYS_mmap2, 0, PAGE, BOTH, MAP_SHARED, file, UINT32_MAX));
    FAILS_WITH(EOVERFLOW, syscall(SYS_mmap2, 0, 0 - PAGE, BOTH, MAP_SHARED, file, 0xfffff000));
    FAILS_WITH(ENOMEM, syscall(SYS_mmap2, 0, 0 - PAGE, BOTH, MAP_SHARED, file, 0));
}

static void empty_ranges(void)
{
    for (uintptr_t at = 0xc0001000; at >= 0xc0000000; at += 0x10000000) {
        CHECK(madvise((void *)at, 0, MADV_DONTNEED) == 0 && msync((void *)at, 0, MS_SYNC) == 0);
        CHECK(mprotect((void *)at, 0, PROT_NONE) == 0 && munlock((void *)at, 0) == 0);
    }
}

static void lock_on_fault(void)
{
    char *memory = fill(fresh(16), 2, 1);
    CHECK(syscall(SYS_mlock2, memory, 16 * PAGE, ON_FAULT) == 0 && in_memory(memory, 16) == 2);
    poke(memory + 9 * PAGE);
    flood();
    flood();
    CHECK(in_memory(memory, 16) == 3);
    FAILS_WITH(EINVAL, madvise(memory + 5 * PAGE, PAGE, MADV_DONTNEED));
    ENDS_BY(0, CHECK(madvise(memory, 16 * PAGE, MADV_DONTNEED) == 0));
    memory = mremap(memory, 16 * PAGE, 32 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, fresh(32));
    CHECK(memory != MAP_FAILED && in_memory(memory, 32) == 3);
    FAILS_WITH(EINVAL, madvise(memory + 30 * PAGE, PAGE, MADV_DONTNEED));
    CHECK(munlock(memory, 32 * PAGE) == 0 && madvise(memory, 32 * PAGE, MADV_DONTNEED) == 0);

    CHECK(mlockall(MCL_CURRENT | MCL_FUTURE | ALL_ON_FAULT) == 0);
    char *later = fresh(16);
    CHECK(in_memory(memory, 32) == 0 && in_memory(later, 16) == 0);
    poke(later);
    ENDS_BY(0, flood(); flood());
    CHECK(in_memory(later, 16) == 1 && munlockall() == 0);
    CHECK(madvise(later, 16 * PAGE, MADV_DONTNEED) == 0);
}

/* In pages, for a child that runs `work`. Linux's count may lag by 64 pages of each kind. */
static long peak_of(void (*work)(void))
{
    struct rusage used;
    pid_t child = fork();
    if (child == 0) {
        work();
        _exit(0);
    }
    CHECK(wait4(child, NULL, 0, &used) == child);
    return used.ru_maxrss / 4;
}

static char *shown;

static void do_nothing(void)
{
}

static void write_shown(void)
{
    CHECK(munmap(fill(shown, 400, 1), 400 * PAGE) == 0);
}

static void lock_some(void)
{
    CHECK(mlock(fresh(400), 400 * PAGE) == 0);
}

static void largest_resident_set(void)
{
    long least = peak_of(do_nothing);
    CHECK(labs(peak_of(lock_some) - least - 400) < 200);
    shown = shared(400, -1);
    ENDS_BY(0, fill(shown, 400, 1));
    CHECK(holds(shown, 400, 1) && labs(peak_of(write_shown) - least - 400) < 200);
    CHECK(munmap(shown, 400 * PAGE) == 0 && fill(fresh(400), 400, 1));
    CHECK(labs(peak_of(do_nothing) - least - 400) < 200);
}

static void cold_pages(void)
{
    uint64_t entry;
    int pagemap = open("/proc/self/pagemap", O_RDONLY);
    char *page = fill(fresh(1), 1, 1);
    off_t at = (off_t)((uintptr_t)page / PAGE) * 8;
    CHECK(madvise(page, PAGE, MADV_COLD) == 0 && pread(pagemap, &entry, 8, at) == 8);
    CHECK(entry >> 62 == 2 && in_memory(page, 1) == 1);
}

static void stopped_process(void)
{
    for (int last = SIGKILL; last <= SIGCONT; last += SIGCONT - SIGKILL) {
        int status;
        pid_t child = fork();
        if (child == 0)
            _exit(pause());
        CHECK(kill(child, SIGSTOP) == 0 && waitpid(child, &status, WUNTRACED) == child);
        CHECK(kill(child, SIGTERM) == 0 && usleep(50000) == 0 && !waitpid(child, NULL, WNOHANG));
        CHECK(kill(child, last) == 0 && status_of(child) == (last == SIGKILL ? SIGKILL : SIGTERM));
    }
}

static sigjmp_buf after_fault;
static volatile int error_code, signal_code;

static void on_fault(int number, siginfo_t *info, void *context)
{
    error_code = ((ucontext_t *)context)->uc_mcontext.gregs[REG_ERR];
    signal_code = info->si_code;
    siglongjmp(after_fault, number);
}

#define CAUGHT(statement, condition)    \
    do {                                \
        error_code = signal_code = -1;  \
        if (!sigsetjmp(after_fault, 1)) \
            statement;                  \
        CHECK(condition);               \
    } while (0)

static void handle(int number)
{
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO};
    CHECK(sigaction(number, &action, NULL) == 0);
}

static void error_codes(void)
{
    static char *pages;
    handle(SIGSEGV);
    pages = fill(fresh(2), 1, 1);
    CHECK(mprotect(pages, 2 * PAGE, PROT_READ) == 0);
    CAUGHT(poke(pages), error_code == 7);
    CAUGHT(poke(pages + PAGE), error_code == 6);
    CHECK(mprotect(pages, PAGE, PROT_NONE) == 0);
    CAUGHT(poke(pages), error_code == 6);
    CAUGHT(peek(pages), error_code == 4);
    CAUGHT(peek((char *)0xdfff0000), error_code == 5);
}

static void divide(long double a, long double b, int unmasked)
{
    volatile long double result = a;
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(unmasked);
    result /= b;
    __asm__ volatile("fwait" : : "m"(result));
}

static void x87_codes(void)
{
    static volatile long double zero;
    handle(SIGFPE);
    CAUGHT(divide(1, zero, FE_DIVBYZERO), signal_code == FPE_FLTDIV);
    CAUGHT(divide(0, zero, FE_INVALID), signal_code == FPE_FLTINV);
    CAUGHT(divide(1e4000L, 1e-4000L, FE_OVERFLOW), signal_code == FPE_FLTOVF);
    CAUGHT(divide(1e-4000L, 1e4000L, FE_UNDERFLOW), signal_code == FPE_FLTUND);
    CAUGHT(divide(1, 3, FE_INEXACT), signal_code == FPE_FLTRES);
}

/* The text is many times longer than the kernel makes at once. */
static void long_maps(void)
{
    char line[200];
    char *memory = fresh(1002);
    for (size_t i = 0; i < 500; i++)
        CHECK(mprotect(memory + (i * 7 % 500 * 2 + 1) * PAGE, PAGE, PROT_READ) == 0);
    FILE *maps = fopen("/proc/self/maps", "r");
    for (int round = 0; round < 2; round++, rewind(maps)) {
        char *next = memory + PAGE;
        while (fgets(line, sizeof line, maps))
            if (strtoul(line, NULL, 16) == (uintptr_t)next && line[8] == '-' && line[18] == 'r')
                next += PAGE;
        CHECK(next == memory + 1001 * PAGE);
    }
}

static void second_names(void)
{
    char path[32];
    char target[32] = "";
    snprintf(path, sizeof path, "/proc/self/fd/%d", creat("/tmp/a", 0600));
    CHECK(link("/tmp/a", "/tmp/b") == 0 && link("/tmp/a", "/tmp/c") == 0);
    CHECK(unlink("/tmp/c") == 0 && unlink("/tmp/b") == 0);
    CHECK(readlink(path, target, sizeof target) == 6 && !strcmp(target, "/tmp/a"));
}

/* What was moved before a bad page or a full pipe counts. */
static void short_transfers(void)
{
    char *memory = fresh(20);
    char *bad = memory + 19 * PAGE;
    int file = memfd_create("file", 0);
    int zeros = open("/dev/zero", O_RDONLY);
    CHECK(munmap(bad, PAGE) == 0 && write(file, bad - PAGE, 2 * PAGE) == PAGE);
    CHECK(write(file, memory, PAGE) == PAGE && pread(file, bad - PAGE, 2 * PAGE, 0) == PAGE);
    CHECK(read(zeros, bad - PAGE, 2 * PAGE) == PAGE);
    FAILS_WITH(EFAULT, read(zeros, bad, 1));
    FAILS_WITH(ENOSPC, write(open("/dev/full", O_WRONLY), memory, 0));

    int ends[2];
    CHECK(pipe2(ends, O_NONBLOCK) == 0);
    CHECK(write(ends[1], memory, 16 * PAGE - 10) == 16 * PAGE - 10);
    FAILS_WITH(EAGAIN, write(ends[1], memory, 11)); /* a small write is never split */
    CHECK(read(ends[0], memory, 18 * PAGE) == 16 * PAGE - 10);
    CHECK(write(ends[1], memory, 18 * PAGE) == 16 * PAGE);
    struct iovec parts[] = {{memory, 16 * PAGE}, {memory, 1}};
    CHECK(fcntl(ends[0], F_SETFL, 0) == 0 && readv(ends[0], parts, 2) == 16 * PAGE);
}

static volatile int times_caught;

static void count_signal(int number)
{
    times_caught += number == SIGUSR1;
}

/* A signal that ppoll() lets in is handled only if it ends the call, and then is blocked again. */
static void temporary_mask(void)
{
    sigset_t none;
    sigset_t blocked;
    CHECK(!sigemptyset(&none) && !sigemptyset(&blocked) && !sigaddset(&blocked, SIGUSR1));
    CHECK(signal(SIGUSR1, count_signal) != SIG_ERR && !sigprocmask(SIG_SETMASK, &blocked, NULL));
    struct pollfd ready = {open("/dev/zero", O_RDONLY), POLLIN, 0};
    CHECK(raise(SIGUSR1) == 0 && ppoll(&ready, 1, NULL, &none) == 1 && times_caught == 0);
    FAILS_WITH(EINTR, ppoll(NULL, 0, NULL, &none));
    CHECK(times_caught == 1 && raise(SIGUSR1) == 0 && times_caught == 1);
    FAILS_WITH(EINTR, pselect(0, NULL, NULL, NULL, NULL, &none));
    FAILS_WITH(EINVAL, pselect(-1, NULL, NULL, NULL, NULL, &none));
    CHECK(times_caught == 2 && raise(SIGUSR1) == 0 && times_caught == 2);
}

/* The rest are about Faultline alone. A sparse file's index fills the kernel's memory. */
static void room_after_truncation(void)
{
    int file = open("/tmp/sparse", O_RDWR | O_CREAT, 0600);
    for (off64_t kept = 0; kept <= 1; kept++) {
        off64_t at = 0;
        while (pwrite64(file, "x", 1, at) == 1)
            at += 32LL * PAGE;
        CHECK(errno == ENOSPC && ftruncate(file, (off_t)kept) == 0);
        CHECK(pwrite(file, "x", 1, PAGE) == 1 && close(creat("/tmp/other", 0600)) == 0);
        CHECK(unlink("/tmp/other") == 0);
    }
}

static void worker(void)
{
    ENDS_BY(0, puts(getppid() == 1 ? "orphaned" : "working"); fflush(stdout));
}

static void unheeded_refusals(void)
{
    syscall(SYS_inotify_init);
    syscall(SYS_inotify_init);
    madvise(fresh(1), PAGE, MADV_DONTFORK);
}

MAIN(CASE(replace_itself), CASE(windows), CASE(offset_overflows), CASE(empty_ranges),
     CASE(lock_on_fault), CASE(largest_resident_set), CASE(cold_pages), CASE(stopped_process),
     CASE(error_codes), CASE(x87_codes), CASE(long_maps), CASE(second_names), CASE(short_transfers),
     CASE(temporary_mask), CASE(room_after_truncation), CASE(worker), CASE(unheeded_refusals))
