/*
 * model SEED STEPS: random mappings of two files, of shared memory and of zeros, with writes,
 * moves, truncations and forks. Every byte that is read is compared with a model. It passes on
 * Linux too.
 *
 * A child's steps change the files under its parent. So the parent takes the same steps in its
 * model alone, with `real` off, and then goes back to its own view.
 */
#include "cases.h"

#include <setjmp.h>

#define ARENA ((char *)0x503f8000) /* so that it spans two page tables */

enum { PAGES = 20, OBJECT_PAGES = 8, OBJECT_BYTES = OBJECT_PAGES * PAGE, DEPTH_MAX = 2 };
enum { FILES = 2, SHARED_MEMORY = FILES, ZEROS, BOTH = PROT_READ | PROT_WRITE };

static struct object {
    int file;
    size_t size;
    char bytes[OBJECT_BYTES];
} objects[ZEROS];

/* What one process has at one page of the arena. */
static struct page {
    int mapped, rights, shared, object;
    size_t index;
    int copied; /* its bytes are in `copies`, and no longer the object's */
} views[DEPTH_MAX + 1][PAGES];

static char copies[DEPTH_MAX + 1][PAGES][PAGE], zeros[PAGE], buffer[2 * PAGE];
static char *shared_memory;
static int depth, real = 1;
static unsigned seed, steps_taken;
static sigjmp_buf after_fault;

#define REALLY(condition) CHECK(!real || (condition))

static size_t below(size_t limit)
{
    return (size_t)rand_r(&seed) % limit;
}

static char *address(size_t page)
{
    return ARENA + page * PAGE;
}

static void on_fault(int number)
{
    siglongjmp(after_fault, number);
}

/* The signal that an access should get, or 0. */
static int refusal(size_t page, int rights)
{
    const struct page *it = &views[depth][page];
    if (!it->mapped || (it->rights & rights) != rights)
        return SIGSEGV;
    return it->object != ZEROS && it->index * PAGE >= objects[it->object].size ? SIGBUS : 0;
}

static char *contents(size_t page)
{
    const struct page *it = &views[depth][page];
    if (it->copied)
        return copies[depth][page];
    return it->object == ZEROS ? zeros : objects[it->object].bytes + it->index * PAGE;
}

static char *contents_to_write(size_t page)
{
    struct page *it = &views[depth][page];
    if (!it->shared && !it->copied) {
        memcpy(copies[depth][page], contents(page), PAGE);
        it->copied = 1;
    }
    return contents(page);
}

static int signal_from(char *at, int write)
{
    int number = sigsetjmp(after_fault, 1);
    if (!number)
        write ? poke(at) : (void)peek(at);
    return number;
}

static void compare(const char *found, const char *expected, size_t size, const char *what)
{
    if (!memcmp(found, expected, size))
        return;
    size_t at = 0;
    while (at + 1 < size && found[at] == expected[at])
        at++;
    printf("failed: at step %u and depth %d, byte %zu of %s at %p is %d, not %d\n", steps_taken,
           depth, at, what, (const void *)found, found[at], expected[at]);
    exit(1);
}

static void check_page(size_t page)
{
    REALLY(signal_from(address(page), 0) == refusal(page, PROT_READ));
    if (real && !refusal(page, PROT_READ))
        compare(address(page), contents(page), PAGE, "the page");
}

static void fill_buffer(size_t size)
{
    unsigned value = below(256);
    for (size_t i = 0; i < size; i++, value = value * 5 + 1)
        buffer[i] = (char)(value >> 3);
}

/* What a shared mapping writes past a file's end is undefined, so nothing is written there. */
static void write_page(size_t page)
{
    const struct page *it = &views[depth][page];
    if (refusal(page, PROT_WRITE)) {
        REALLY(signal_from(address(page), 1) == refusal(page, PROT_WRITE));
        return;
    }
    size_t room = it->shared ? objects[it->object].size - it->index * PAGE : PAGE;
    room = room < PAGE ? room : PAGE;
    size_t at = below(room);
    size_t size = 1 + below(room - at);
    fill_buffer(size);
    memcpy(contents_to_write(page) + at, buffer, size);
    if (real)
        memcpy(address(page) + at, buffer, size);
}

static void set_pages(size_t first, size_t count, struct page model)
{
    for (model.copied = 0; count--; model.index++)
        views[depth][first++] = model;
}

static void map(size_t first, size_t count)
{
    struct page it = {1, BOTH, (int)below(2), (int)below(ZEROS + 1), below(OBJECT_PAGES), 0};
    char *at = address(first);
    if (it.object == SHARED_MEMORY) {
        it.shared = 1;
        REALLY(mremap(shared_memory + it.index * PAGE, 0, count * PAGE,
                      MREMAP_MAYMOVE | MREMAP_FIXED, at) == at);
    } else if (it.object == ZEROS) {
        it.shared = 0;
        REALLY(mmap(at, count * PAGE, BOTH, MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == at);
    } else {
        REALLY(mmap(at, count * PAGE, BOTH, MAP_FIXED | (it.shared ? MAP_SHARED : MAP_PRIVATE),
                    objects[it.object].file, (off_t)(it.index * PAGE)) == at);
    }
    set_pages(first, count, it);
}

/* One page moves to `first`, and its mapping grows there to `count` pages. */
static void move(size_t first, size_t count)
{
    size_t from = below(PAGES);
    struct page it = views[depth][from];
    if (!it.mapped || from - first < count)
        return;
    REALLY(mremap(address(from), PAGE, count * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED,
                  address(first)) == address(first));
    set_pages(first, count, it);
    if ((views[depth][first].copied = it.copied))
        memcpy(copies[depth][first], copies[depth][from], PAGE);
    views[depth][from].mapped = 0;
}

/* The calls that need a whole range to be mapped get as much of it as is. */
static void change(size_t first, size_t most)
{
    static const int rights[] = {PROT_NONE, PROT_READ, BOTH, BOTH, BOTH, BOTH};
    static const int hints[] = {MADV_WILLNEED, MADV_COLD, MADV_PAGEOUT, MADV_SEQUENTIAL};
    struct page *it = &views[depth][first];
    size_t count = 0;
    while (count < most && it[count].mapped)
        count++;
    size_t choice = count ? below(5) : 5;
    size_t which = below(6);
    if (choice == 0) {
        REALLY(mprotect(address(first), count * PAGE, rights[which]) == 0);
        while (count--)
            it[count].rights = rights[which];
    } else if (choice == 1) {
        REALLY(madvise(address(first), count * PAGE, MADV_DONTNEED) == 0);
        while (count--)
            it[count].copied = 0;
    } else if (choice == 2) {
        REALLY(madvise(address(first), count * PAGE, hints[which % 4]) == 0);
    } else if (choice == 3 && it->shared) {
        REALLY(remap_file_pages(address(first), PAGE, 0, which, 0) == 0);
        it->index = which;
    } else if (choice == 4) {
        REALLY(syscall(SYS_mlock2, address(first), count * PAGE, 1 /* MLOCK_ONFAULT */) == 0);
        write_page(first);
        check_page(first + count - 1);
        REALLY(munlock(address(first), count * PAGE) == 0);
    }
}

/* Every process loses its private copies of the pages that are cut off. */
static void resize(int number)
{
    struct object *file = &objects[number];
    size_t size = below(4) ? OBJECT_BYTES - below(OBJECT_BYTES / 2) : below(4) * PAGE;
    REALLY(ftruncate(file->file, (off_t)size) == 0);
    memset(file->bytes + size, 0, OBJECT_BYTES - size);
    file->size = size;
    for (int view = 0; view <= depth; view++)
        for (struct page *it = views[view]; it < views[view] + PAGES; it++)
            if (it->object == number && it->index * PAGE >= size)
                it->copied = 0;
}

static void read_or_write(struct object *file)
{
    size_t size = 1 + below(sizeof buffer);
    size_t at = below(OBJECT_BYTES - size);
    if (below(2)) {
        fill_buffer(size);
        REALLY(pwrite(file->file, buffer, size, (off_t)at) == (ssize_t)size);
        memcpy(file->bytes + at, buffer, size);
        file->size = at + size > file->size ? at + size : file->size;
    } else if (real) {
        size_t there = at > file->size ? 0 : file->size - at < size ? file->size - at : size;
        CHECK(pread(file->file, buffer, size, (off_t)at) == (ssize_t)there);
        compare(buffer, file->bytes + at, there, "a read");
    }
}

static void take_steps(size_t steps);

static void fork_child(void)
{
    int was_real = real;
    pid_t child = real ? fork() : 1;
    real = child == 0;
    memcpy(views[depth + 1], views[depth], sizeof views[0]);
    for (size_t page = 0; page < PAGES; page++)
        if (views[depth][page].mapped && views[depth][page].copied)
            memcpy(copies[depth + 1][page], copies[depth][page], PAGE);
    depth++;
    take_steps(below(30));
    if (child == 0)
        exit(0);
    depth--;
    real = was_real;
    REALLY(status_of(child) == 0);
}

static void take_steps(size_t steps)
{
    for (; steps--; steps_taken++) {
        size_t first = below(PAGES);
        size_t count = 1 + below(PAGES - first < 4 ? PAGES - first : 4);
        size_t choice = below(100);
        if (choice < 30) {
            write_page(first);
        } else if (choice < 50) {
            check_page(first);
        } else if (choice < 62) {
            map(first, count);
        } else if (choice < 64) {
            REALLY(munmap(address(first), count * PAGE) == 0);
            set_pages(first, count, (struct page){0});
        } else if (choice < 70) {
            move(first, count);
        } else if (choice < 85) {
            change(first, count);
        } else if (choice < 88) {
            resize((int)below(FILES));
        } else if (choice < 98) {
            read_or_write(&objects[below(FILES)]);
        } else if (depth < DEPTH_MAX) {
            fork_child();
        }
    }
    for (size_t page = 0; page < PAGES; page++)
        check_page(page);
}

int main(int argc, char **argv)
{
    arguments = argv;
    CHECK(argc == 3 && signal(SIGSEGV, on_fault) != SIG_ERR && signal(SIGBUS, on_fault) != SIG_ERR);
    seed = number(1);
    objects[0].file = open("/tmp", O_TMPFILE | O_RDWR, 0600);
    objects[1].file = memfd_create("model", 0);
    objects[1].size = objects[SHARED_MEMORY].size = OBJECT_BYTES;
    shared_memory = mmap(NULL, OBJECT_BYTES, BOTH, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(ftruncate(objects[1].file, OBJECT_BYTES) == 0 && shared_memory != MAP_FAILED);
    for (size_t page = 0; page < PAGES; page += 2)
        map(page, 2);
    take_steps(number(2));
    puts("model ok");
    return 0;
}
