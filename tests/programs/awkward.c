/*
 * Legal but awkward memory calls: sizes of zero and sizes that wrap round, ranges that overlap, and
 * the two ends of the address space.
 *
 *     awkward anywhere SEED STEPS   the kernel's audit is the judge, with checks of /proc/self/maps
 *     awkward arena SEED STEPS      keeps off the ends, and prints each result to compare with
 * Linux
 *
 * It runs on a stack of its own, so that the real one may be unmapped too.
 */
#include "cases.h"

#include <ucontext.h>

#define ARENA        0x503fc000U /* so that it spans two page tables */
#define MAPPINGS_TOP 0xb7000000U
#define USER_TOP     0xc0000000U
#define PICK(...)    pick((const uint32_t[]){__VA_ARGS__}, sizeof(uint32_t[]){__VA_ARGS__} / 4)

enum { ARENA_PAGES = 8, BOTH = PROT_READ | PROT_WRITE, MOVE_TO = MREMAP_MAYMOVE | MREMAP_FIXED };

extern char __executable_start[]; /* NOLINT(bugprone-reserved-identifier,cert-*): the linker's */

static unsigned seed;
static size_t steps;
static int in_arena, file, pipe_ends[2];

static uint32_t below(uint32_t limit)
{
    return (uint32_t)rand_r(&seed) % limit;
}

static uint32_t pick(const uint32_t *choices, size_t count)
{
    return choices[below(count)];
}

static uint32_t any_address(void)
{
    uint32_t near = below(ARENA_PAGES) * PAGE + (below(16) == 0);
    if (in_arena || below(2))
        return ARENA + near;
    return PICK(0, MAPPINGS_TOP - 4 * PAGE, USER_TOP - 4 * PAGE, 0 - ARENA_PAGES * PAGE) + near;
}

static uint32_t any_size(void)
{
    if (below(3))
        return (1 + below(3)) * PAGE;
    if (in_arena || below(4))
        return PICK(0, 0, 1, PAGE - 1, PAGE + 1);
    return PICK(1024 * PAGE, 1U << 30, 1U << 31, USER_TOP, 0 - PAGE, UINT32_MAX);
}

static uint32_t any_offset(void)
{
    return below(4) ? below(4) : PICK(0xfffff, 0x100000, UINT32_MAX - 2, UINT32_MAX);
}

/* Whether a call on this range could take away the program itself. */
static int endangers(uint32_t start, uint32_t size)
{
    return start < (uint32_t)sbrk(0) && (uint64_t)start + size > (uint32_t)__executable_start;
}

/* The regions must be in order and apart. Returns where mmap() should put `size` bytes, or 0. */
static uint32_t check_maps(uint32_t size)
{
    FILE *maps = fopen("/proc/self/maps", "r");
    uint32_t place = 0;
    uint32_t floor = PAGE;
    CHECK(maps);
    for (int more = 1; more;) {
        char line[200];
        char *rest = line;
        more = fgets(line, sizeof line, maps) != NULL;
        uint32_t start = more ? strtoul(line, &rest, 16) : USER_TOP;
        uint32_t ceiling = start < MAPPINGS_TOP ? start : MAPPINGS_TOP;
        CHECK(floor <= start);
        if (floor < ceiling && size <= ceiling - floor)
            place = ceiling - size;
        floor = more ? strtoul(rest + 1, NULL, 16) : 0;
        CHECK(!more || (start < floor && floor <= USER_TOP));
    }
    fclose(maps);
    return place;
}

static void check_placement(void)
{
    uint32_t size = PICK(1, 1, 2, 3, 1 << 18) * PAGE;
    uint32_t place = check_maps(size);
    void *found = mmap(NULL, size, BOTH, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(found == (place ? (void *)place : MAP_FAILED));
    CHECK(!place || (size < 4 * PAGE && below(2)) || munmap(found, size) == 0);
}

static long map(uint32_t at, uint32_t size)
{
    uint32_t flags = PICK(MAP_SHARED, MAP_PRIVATE);
    flags |= PICK(MAP_ANONYMOUS, 0);
    flags |= PICK(MAP_FIXED, MAP_FIXED, MAP_FIXED, MAP_FIXED_NOREPLACE);
    flags |= size > 4 * PAGE ? 0 : PICK(0, 0, 0, MAP_POPULATE, in_arena ? 0 : MAP_LOCKED);
    uint32_t rights = PICK(BOTH, BOTH, PROT_READ, PROT_NONE);
    return syscall(SYS_mmap2, at, size, rights, flags, file, any_offset());
}

/* Linux joins neighbouring mappings less often than we do, so to compare, one page moves. */
static long move(uint32_t from, uint32_t size)
{
    uint32_t new_size = any_size();
    uint32_t to = below(4) ? any_address() : from;
    uint32_t flags = in_arena ? MOVE_TO : PICK(MOVE_TO, MOVE_TO, 0, MREMAP_MAYMOVE, MOVE_TO | 4);
    if (endangers(to, new_size))
        return 0;
    return syscall(SYS_mremap, from, in_arena && size > PAGE ? PAGE : size, new_size, flags, to);
}

/* The kernel makes the accesses, so that one that is not allowed is an error and not a signal. */
static long touch(uint32_t at)
{
    char byte = (char)below(128);
    CHECK(write(pipe_ends[1], &byte, 1) == 1);
    if (below(2) || read(pipe_ends[0], (char *)at, 1) < 0)
        CHECK(read(pipe_ends[0], &byte, 1) == 1);
    if (write(pipe_ends[1], (char *)at, 1) < 0)
        return -1;
    CHECK(read(pipe_ends[0], &byte, 1) == 1);
    return byte;
}

static long call(uint32_t choice, uint32_t at, uint32_t size)
{
    unsigned char vector[4];
    uint32_t small = size > 4 * PAGE && size < USER_TOP ? PAGE : size;
    switch (choice) {
    case 0 ... 3:
        return map(at, size);
    case 4 ... 6:
        return move(at, below(3) ? size : 0);
    case 7:
        return syscall(SYS_munmap, at, size);
    case 8:
        return syscall(SYS_mprotect, at, size, PICK(BOTH, BOTH, PROT_READ, PROT_NONE));
    case 9:
        return syscall(SYS_remap_file_pages, at, in_arena ? PAGE : small, 0, any_offset(), 0);
    case 10:
        return syscall(SYS_msync, at, size, PICK(0, MS_SYNC, MS_ASYNC | MS_INVALIDATE));
    case 11:
        return syscall(SYS_mincore, at, small, vector);
    case 12:
        return syscall(SYS_madvise, at, size,
                       PICK(MADV_DONTNEED, MADV_COLD, MADV_PAGEOUT, MADV_RANDOM, MADV_NORMAL));
    case 13:
        return ftruncate(file, (off_t)below(6) * (off_t)PAGE);
    case 14 ... 19:
        return touch(at);
    case 20:
        return syscall(SYS_mlock2, at, small, below(2));
    case 21:
        return syscall(SYS_munlock, at, size);
    case 22:
        return syscall(SYS_madvise, at, small, PICK(MADV_FREE, MADV_WILLNEED));
    default:
        check_placement();
        if (below(4) == 0)
            ENDS_BY(0, touch(at); check_placement());
        return 0;
    }
}

static void take_steps(void)
{
    while (steps--) {
        uint32_t choice = below(in_arena ? 20 : 24);
        uint32_t at = any_address();
        uint32_t size = any_size();
        long result = endangers(at, size) ? 0 : call(choice, at, size);
        if (in_arena)
            printf("%u %x %x: %ld\n", choice, at, size, result == -1 ? -errno : result);
    }
    printf("%s ok\n", in_arena ? "arena" : "anywhere");
    exit(0);
}

static void anywhere(void)
{
    static char stack[16 * PAGE];
    static ucontext_t context;
    seed = number(2);
    steps = number(3);
    file = memfd_create("awkward", 0);
    CHECK(ftruncate(file, 4 * PAGE) == 0 && pipe(pipe_ends) == 0 && getcontext(&context) == 0);
    context.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    makecontext(&context, take_steps, 0);
    clearenv(); /* it is on the real stack */
    setcontext(&context);
}

static void arena(void)
{
    in_arena = 1;
    anywhere();
}

MAIN(CASE(anywhere), CASE(arena))
