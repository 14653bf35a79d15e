/*
 * stress SEED STEPS PAGES [switch]: random writes, forks, maps, unmaps, protections, locks, kills
 * and exits on an arena of pages, every read checked against a shadow copy. With `switch` it also
 * changes the policy and its settings as it goes. stress_shared.h adds shared memory and files.
 */
#include "user/lib/runtime.h"
#include "user/stress_shared.h"

#define ARENA 0x503f8000U /* so that it spans two page tables */

enum { PAGES_MAX = 2048, CHILDREN_MAX = 3, DEPTH_MAX = 2, LOCKED_MAX = 6, LONGEST_RANGE = 6 };
enum { READ_WRITE = PROT_READ | PROT_WRITE };

static const char USAGE[] = "SEED STEPS PAGES [switch]";

/* The words of a page that are checked: the first and last, and two in other sectors. */
static const uint16_t SPOTS[] = {0, 300, 700, PAGE_WORDS - 1};

static struct shadow {
    uint32_t words[COUNT_OF(SPOTS)];
    uint8_t rights;
    bool mapped, locked;
    int8_t file_page; /* what it holds after a discard; -1 for zeros */
} shadows[PAGES_MAX];

static uint32_t pages, generator, locked_pages;
static int own_file, children[CHILDREN_MAX], depth;
static uint32_t file_pages;
static bool switching;

static uint32_t below(uint32_t limit)
{
    return random_next(&generator) % limit;
}

/* Half of the choices fall on a few pages, so that policies have something to find. */
static uint32_t any_page(void)
{
    return below(below(2) ? pages : divide_up(pages, 6));
}

static volatile uint32_t *word_at(uint32_t page, uint32_t spot)
{
    return (volatile uint32_t *)(ARENA + page * PAGE_SIZE) + SPOTS[spot];
}

static bool allows(uint32_t page, uint8_t rights)
{
    return page < pages && shadows[page].mapped && (shadows[page].rights & rights) == rights;
}

static void expect(int result, int expected, const char *what)
{
    if (result != expected)
        fail("%s returned %d, not %d", what, result, expected);
}

static void check_page(uint32_t page)
{
    for (uint32_t spot = 0; spot < COUNT_OF(SPOTS) && allows(page, PROT_READ); spot++)
        if (*word_at(page, spot) != shadows[page].words[spot])
            fail("page %u, word %u holds %08x, not %08x", page, SPOTS[spot], *word_at(page, spot),
                 shadows[page].words[spot]);
}

static void read_page(void)
{
    check_page(any_page());
}

static void write_page(void)
{
    uint32_t page = any_page();
    uint32_t spot = below(COUNT_OF(SPOTS));
    if (allows(page, PROT_WRITE))
        *word_at(page, spot) = shadows[page].words[spot] = random_next(&generator);
}

static void sweep(void)
{
    for (uint32_t page = any_page(), left = below(16); left; left--)
        check_page(page++);
}

/* One instruction with two data pages. */
static void move_word(void)
{
    uint32_t from = any_page();
    uint32_t to = any_page();
    if (!allows(from, PROT_READ) || !allows(to, PROT_WRITE))
        return;
    volatile uint32_t *source = word_at(from, 1);
    volatile uint32_t *target = word_at(to, 2);
    __asm__ volatile("movsl" : "+S"(source), "+D"(target) : : "memory");
    shadows[to].words[2] = shadows[from].words[1];
}

static uint32_t file_word(uint32_t offset)
{
    uint32_t word = 0;
    syscall(SYS_pread64, own_file, &word, sizeof word, offset);
    return word;
}

/* The kernel writes across the border of two pages, or finds that it may not. */
static void kernel_write(void)
{
    uint32_t page = any_page();
    uint32_t offset = below(PAGE_SIZE);
    bool first = allows(page, PROT_WRITE);
    bool second = first && allows(page + 1, PROT_WRITE);
    uint32_t last = COUNT_OF(SPOTS) - 1;
    int result = syscall(SYS_pread64, own_file, word_at(page, last), 8, offset / 8 * 8);
    expect(result, second ? 8 : first ? 4 : -EFAULT, "a read into the arena");
    if (first)
        shadows[page].words[last] = file_word(offset / 8 * 8);
    if (second)
        shadows[page + 1].words[0] = file_word(offset / 8 * 8 + 4);
}

struct range {
    uint32_t first, end, address, size;
};

static struct range range_from(uint32_t first, uint32_t length)
{
    uint32_t end = min(first + length, pages);
    return (struct range){first, end, ARENA + first * PAGE_SIZE, (end - first) * PAGE_SIZE};
}

/* Some pages in a row, all mapped; there may be none. */
static struct range mapped_range(void)
{
    uint32_t first = below(pages);
    uint32_t length = 0;
    for (uint32_t most = 1 + below(LONGEST_RANGE); length < most && allows(first + length, 0);)
        length++;
    return range_from(first, length);
}

static void reset_contents(struct shadow *shadow)
{
    for (uint32_t spot = 0; spot < COUNT_OF(SPOTS); spot++)
        shadow->words[spot] =
            shadow->file_page < 0
                ? 0
                : file_word((uint32_t)shadow->file_page * PAGE_SIZE + SPOTS[spot] * 4U);
}

static void set_locked(struct shadow *shadow, bool locked)
{
    locked_pages += (uint32_t)(locked - shadow->locked);
    shadow->locked = locked;
}

static void map_range(struct range range, bool from_file, uint8_t rights)
{
    uint32_t flags = MAP_PRIVATE | MAP_FIXED | (from_file ? 0 : MAP_ANONYMOUS);
    expect(syscall(SYS_mmap2, range.address, range.size, rights, flags, own_file, 0),
           (int)range.address, "mmap");
    for (uint32_t page = range.first; page < range.end; page++) {
        set_locked(&shadows[page], false);
        shadows[page] =
            (struct shadow){.mapped = true,
                            .rights = rights,
                            .file_page = (int8_t)(from_file ? page - range.first : -1U)};
        reset_contents(&shadows[page]);
    }
}

static void map_some(void)
{
    bool from_file = below(4) == 0;
    uint32_t length = 1 + below(from_file ? file_pages : 2 * LONGEST_RANGE);
    map_range(range_from(below(pages), length), from_file,
              from_file && below(2) ? PROT_READ : READ_WRITE);
}

static void unmap_some(void)
{
    struct range range = range_from(below(pages), 1 + below(LONGEST_RANGE));
    expect(syscall(SYS_munmap, range.address, range.size), 0, "munmap");
    for (uint32_t page = range.first; page < range.end; page++) {
        set_locked(&shadows[page], false);
        shadows[page].mapped = false;
    }
}

static void protect_some(void)
{
    static const uint8_t choices[] = {PROT_NONE, PROT_READ, READ_WRITE, READ_WRITE, READ_WRITE};
    struct range range = mapped_range();
    uint8_t rights = choices[below(COUNT_OF(choices))];
    expect(syscall(SYS_mprotect, range.address, range.size, rights), 0, "mprotect");
    for (uint32_t page = range.first; page < range.end; page++)
        shadows[page].rights = rights;
}

static void discard_some(void)
{
    struct range range = mapped_range();
    bool any_locked = false;
    for (uint32_t page = range.first; page < range.end; page++)
        any_locked |= shadows[page].locked;
    expect(syscall(SYS_madvise, range.address, range.size, MADV_DONTNEED), any_locked ? -EINVAL : 0,
           "madvise");
    for (uint32_t page = range.first; page < range.end && !any_locked; page++)
        reset_contents(&shadows[page]);
}

static void lock_or_unlock(void)
{
    uint32_t page = any_page();
    bool lock = !shadows[page].locked;
    if (!allows(page, PROT_READ) || (lock && locked_pages == LOCKED_MAX))
        return;
    int result = syscall(lock ? SYS_mlock : SYS_munlock, word_at(page, 0), 1);
    if (result != -ENOMEM) {
        expect(result, 0, "mlock");
        set_locked(&shadows[page], lock);
    }
}

static void reap(int *child, int signal)
{
    int status = 0;
    if (*child <= 0)
        return;
    if (signal)
        syscall(SYS_kill, *child, signal);
    expect(syscall(SYS_wait4, *child, &status, 0), *child, "wait4");
    if (status != 0 && status != SIGTERM)
        fail("child %d ended with status 0x%x", *child, status);
    *child = 0;
}

static _Noreturn void live(uint32_t steps);

static void fork_child(void)
{
    int *child = &children[below(CHILDREN_MAX)];
    reap(child, below(3) ? 0 : SIGTERM);
    uint32_t seed = random_next(&generator);
    if (depth == DEPTH_MAX)
        return;
    *child = syscall(SYS_fork);
    if (*child != 0)
        return;

    generator = seed;
    depth++;
    shared_enter_process();
    memset(children, 0, sizeof children);
    for (uint32_t page = 0; page < pages; page++)
        set_locked(&shadows[page], false);
    if (below(8) == 0)
        syscall(SYS_execve, "true", ((const char *[]){"true", NULL}), NULL);
    live(below(120));
}

static void pause_briefly(void)
{
    if (below(2))
        syscall(SYS_sched_yield);
    else
        sleep_ms(below(3));
}

/* Some of these are refused, in some combinations; that must change nothing. */
static void switch_setting(void)
{
    static const char *const settings[] = {
        "policy=fifo",
        "policy=clock",
        "policy=wsclock",
        "policy=pff",
        "policy=lru",
        "policy=ws",
        "policy=arc",
        "policy=car",
        "policy=aging",
        "policy=clock-pro",
        "policy=random",
        "policy=two-handed",
        "scope=local quota=6",
        "scope=default quota=default",
        "buffer=0 clean=demand",
        "buffer=3",
        "buffer=default clean=default",
        "prepage=0",
        "prepage=5",
        "cluster=1",
        "cluster=7",
        "load=off",
        "load=on",
        "frames=9",
        "frames=20",
        "frames=48",
        "compress=0",
        "compress=25",
        "compress=80",
        "tlb=0",
        "tlb=32",
    };
    if (switching)
        syscall(SYS_configure, settings[below(COUNT_OF(settings))], NULL, 0);
}

static const struct {
    void (*act)(void);
    uint32_t weight;
} actions[] = {
    {read_page, 60},     {write_page, 70},      {sweep, 6},
    {move_word, 14},     {kernel_write, 6},     {map_some, 4},
    {unmap_some, 2},     {protect_some, 4},     {discard_some, 2},
    {lock_or_unlock, 4}, {fork_child, 2},       {pause_briefly, 2},
    {switch_setting, 1}, {use_shared_word, 40}, {rearrange_shared, 2},
    {use_scratch, 12},
};

static void live(uint32_t steps)
{
    uint32_t total = 0;
    for (size_t i = 0; i < COUNT_OF(actions); i++)
        total += actions[i].weight;
    for (; steps; steps--) {
        size_t action = 0;
        for (uint32_t draw = below(total); draw >= actions[action].weight; action++)
            draw -= actions[action].weight;
        actions[action].act();
    }
    bool thorough = depth == 0 || below(2);
    for (uint32_t page = 0; page < pages && thorough; page++)
        check_page(page);
    for (int i = 0; i < CHILDREN_MAX; i++)
        reap(&children[i], 0);
    exit(0);
}

int main(int argc, char **argv)
{
    generator = number_argument(1, USAGE);
    uint32_t steps = number_argument(2, USAGE);
    pages = number_argument(3, USAGE);
    switching = argc > 4;
    own_file = syscall(SYS_open, argv[0], 0);
    if (pages > PAGES_MAX || own_file < 0 || (switching && strcmp(argv[4], "switch") != 0))
        usage(USAGE);
    file_pages =
        min((uint32_t)syscall(SYS_lseek, own_file, 0, SEEK_END) / PAGE_SIZE, LONGEST_RANGE);
    map_range(range_from(0, pages), false, READ_WRITE);
    shared_start();
    live(steps);
}
