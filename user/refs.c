/*
 * refs COLUMNS: the program behind `faultline refs`. It touches real pages in the order of the file
 * /.string. All else that it uses is locked, so those touches are the only ones that paging sees.
 */
#include "mm/watch/refs_script.h"
#include "user/lib/runtime.h"

static const char USAGE[] = "COLUMNS; `faultline refs` runs this for you";

static struct script_header script;
static uint32_t words[PAGE_WORDS];

static uint32_t contents(uint32_t page, uint8_t writes)
{
    return writes ? page << 8 | writes : 0;
}

/* A single access, so that it is a single reference. `writes` counts each page's, from 1 to 255. */
static void touch(uint32_t page, bool write, uint8_t *writes)
{
    volatile uint32_t *word = (volatile uint32_t *)(SCRIPT_PAGES_AT + page * PAGE_SIZE);
    if (write) {
        writes[page] = writes[page] % UINT8_MAX + 1;
        *word = contents(page, writes[page]);
    } else if (*word != contents(page, writes[page])) {
        fail("page %u is corrupt", page);
    }
}

static void load_start(int file)
{
    int size = (int)(script.start_count * sizeof(struct preload));
    if (syscall(SYS_mmap2, SCRIPT_START_AT, size, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != SCRIPT_START_AT ||
        syscall(SYS_mlock, SCRIPT_START_AT, size) < 0 ||
        syscall(SYS_read, file, SCRIPT_START_AT, size) != size)
        fail("cannot read the frames that are full at the start");
}

/* Returns the script, open just after its header. */
static int open_script(void)
{
    int file = syscall(SYS_open, ".string", 0);
    if (file < 0 || syscall(SYS_read, file, &script, sizeof script) != sizeof script)
        usage(USAGE);
    return file;
}

/* Returns which of the script's processes this one is. */
static uint32_t start_processes(void)
{
    for (uint32_t process = 1; process < script.processes; process++) {
        int child = syscall(SYS_fork);
        if (child < 0)
            fail("cannot start %u processes", script.processes);
        if (child == 0)
            return process;
    }
    return 0;
}

/* Every process reads the whole script, and waits for its turn at the words that are its own. */
static void play(int file, uint32_t process, uint8_t *writes)
{
    uint32_t position = 0;
    for (int bytes; (bytes = syscall(SYS_read, file, words, sizeof words)) > 0;) {
        uint32_t count = min((uint32_t)bytes / sizeof *words, script.words - position);
        for (uint32_t i = 0; i < count; i++, position++) {
            if (script_process(words[i]) != process)
                continue;
            if (script.processes > 1)
                syscall(SYS_refs_await, position);
            if (!(words[i] & (SCRIPT_TICK | SCRIPT_TABLES)))
                touch(script_page(words[i]), words[i] & SCRIPT_WRITE, writes);
            if (syscall(SYS_refs_step, words[i]) < 0)
                fail("cannot go on at word %u", position);
        }
    }
    if (position != script.words || syscall(SYS_refs_await, position) < 0)
        fail("the string was cut short");
}

int main(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    uint32_t columns = number_argument(1, USAGE);
    syscall(SYS_close, open_script());
    uint32_t process = start_processes();
    int file = open_script();
    if (script.start_count)
        load_start(file);
    uint8_t *writes = map_pages(divide_up(script.pages, PAGE_SIZE));
    if (syscall(SYS_mmap2, SCRIPT_PAGES_AT, script.pages * PAGE_SIZE, PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) != SCRIPT_PAGES_AT ||
        !lock_self() || syscall(SYS_mlock, writes, script.pages) < 0 ||
        syscall(SYS_refs_begin, &script, process, columns) < 0)
        fail("cannot lock its own pages");
    play(file, process, writes);
    return 0;
}
