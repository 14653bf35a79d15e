/* Programs that are broken, or greedy. The kernel must outlive each of them. */
#include "cases.h"

static void write_null(void)
{
    poke(NULL);
}

static void read_kernel(void)
{
    peek((char *)0xc0100000);
}

static void write_code(void)
{
    poke((char *)(uintptr_t)write_code);
}

static void jump_wild(void)
{
    ((void (*)(void))0x12345678)();
}

static void use_port(void)
{
    __asm__ volatile("outw %w0, %w1" : : "a"(0x2000), "d"(0x604));
}

static void privileged(void)
{
    ENDS_BY(SIGSEGV, __asm__ volatile("cli"));
    ENDS_BY(SIGSEGV, __asm__ volatile("hlt"));
    ENDS_BY(SIGSEGV, __asm__ volatile("int $14"));
    ENDS_BY(SIGSEGV, __asm__ volatile("int $0x30"));
    ENDS_BY(SIGSEGV, __asm__ volatile("mov %%cr3, %%eax" : : : "eax"));
    ENDS_BY(SIGSEGV, __asm__ volatile("mov %w0, %%ds" : : "r"(0x10)));
    ENDS_BY(SIGSEGV, peek((char *)0xe0001000));
    ENDS_BY(SIGSEGV, peek((char *)0xfee00020));
}

/* A call with a null data segment, the direction flag, the nested-task flag and single-stepping. */
static void strange_state(void)
{
    int pid = SYS_getpid;
    __asm__ volatile("push %%ds; push %%es; pushf\n"
                     "push $0; pop %%ds; push $0; pop %%es\n"
                     "pushf; orl $0x4500, (%%esp); popf; int $0x80\n"
                     "popf; pop %%es; pop %%ds"
                     : "+a"(pid)
                     :
                     : "memory");
    CHECK(pid == getpid());
}

static void fork_bomb(void)
{
    for (int tries = 0; tries < 12; tries++)
        if (fork() < 0)
            CHECK(errno == EAGAIN || errno == ENOMEM);
    while (wait(NULL) > 0)
        ;
    _exit(0);
}

/* Keeps three short-lived children running. */
static void churn(void)
{
    for (int started = 1;; started++) {
        if (fork() == 0) {
            while (clock() < 60000)
                ;
            _exit(0);
        }
        if (started >= 3)
            wait(NULL);
    }
}

static void sparse(void)
{
    char *memory = fresh(600 * 1024);
    for (size_t table = 0; table < 600; table++)
        poke(memory + table * 1024 * PAGE);
}

static void many_regions(void)
{
    char *memory = fresh(20000);
    size_t page = 0;
    while (mprotect(memory + page * PAGE, PAGE, PROT_READ) == 0)
        page += 2;
    CHECK(errno == ENOMEM && page > 100 && page < 20000);
}

/* Were all these to share one frame, taking each off that frame's list would be quadratic. */
static void aliases(void)
{
    int file = open("unruly", O_RDONLY);
    for (int i = 0; i < 1000; i++) {
        const char *page = mmap(NULL, 1, PROT_READ, MAP_SHARED, file, 0);
        CHECK(page != MAP_FAILED && page[1] == 'E');
    }
    int children = 0;
    for (; children < 20; children++)
        if (fork() == 0)
            sleep(100), _exit(0);
    for (int status; wait(&status) > 0; children--)
        CHECK(status == 0);
    CHECK(children == 0);
}

static void lock_everything(void)
{
    size_t pages = 0;
    while (mlock(fresh(1), PAGE) == 0)
        pages++;
    CHECK(errno == ENOMEM && pages > 0);
}

static void hog(void)
{
    for (;;)
        fill(fresh(16), 16, 1);
}

/* Uses PAGES pages for 20 ms, sleeps for MS, and so on. */
static void naps(void)
{
    char *memory = fresh(number(2));
    for (;;) {
        for (clock_t until = clock() + CLOCKS_PER_SEC / 50; clock() < until;)
            for (size_t page = 0; page < number(2); page++)
                poke(memory + page * PAGE);
        usleep(number(3) * 1000);
    }
}

static void dozes(void)
{
    fill(fresh(200), 200, 1);
    for (;;)
        usleep(50000);
}

/* Sleeps for a second, and then becomes the program that its arguments name. */
static void later(void)
{
    sleep(1);
    CHECK(execv(arguments[2], arguments + 2) == 0);
}

static void narrows(void)
{
    char *memory = fill(fresh(140), 140, 1);
    for (size_t touch = 0;; touch++)
        poke(memory + touch % 100 * PAGE);
}

static void child_after_child(void)
{
    for (;;)
        ENDS_BY(0, execl("worker", "worker", "100", "300", NULL));
}

static void hog_family(void)
{
    for (int child = 0; child < 3; child++)
        if (fork() == 0)
            execl("thrash", "thrash", "300", "2", NULL);
    while (wait(NULL) > 0)
        ;
}

/* Code, source and destination each straddle a border: six pages for one instruction. */
static void six_pages(void)
{
    char *memory = fresh(6);
    CHECK(mprotect(memory, 2 * PAGE, PROT_READ | PROT_WRITE | PROT_EXEC) == 0);
    memcpy(memory + PAGE - 1, "\x66\xa5\xc3", 4);     /* movsw; ret */
    char *from = strcpy(memory + 3 * PAGE - 1, "hi"); /* NOLINT(*insecureAPI.strcpy) */
    char *to = memory + 5 * PAGE - 1;
    __asm__ volatile("call *%2" : "+S"(from), "+D"(to) : "r"(memory + PAGE - 1) : "memory");
    CHECK(!strcmp(memory + 5 * PAGE - 1, "hi"));
}

static void look_for_old_data(void)
{
    static char bss[40 * PAGE];
    char *memory = fresh(300);
    CHECK(is_zero(bss, sizeof bss) && is_zero(memory, 300 * PAGE));
    for (size_t page = 0; page < 300; page++)
        poke(memory + page * PAGE);
    for (size_t page = 0; page < 300; page++)
        CHECK(is_zero(memory + page * PAGE + 1, PAGE - 1));
}

static long any_argument(unsigned *seed, const char *memory)
{
    long kinds[] = {0,
                    1,
                    3,
                    -1,
                    4096,
                    0x22,
                    0x7fffffff,
                    (long)0xbffff000,
                    (long)0xc0000000,
                    (long)memory,
                    (long)memory + 4090,
                    (long)arguments[0],
                    rand_r(seed) % 64,
                    (long)((unsigned)rand_r(seed) << 12)};
    return kinds[(size_t)rand_r(seed) % (sizeof kinds / sizeof *kinds)];
}

static void make_random_calls(unsigned seed)
{
    static const long numbers[] = {
        3,   5,   6,   7,   11,  19,  41,  45,     54,     57,     63,     77,     91,
        96,  97,  114, 125, 140, 150, 151, 180,    191,    192,    192,    192,    218,
        219, 243, 258, 265, 295, 383, 403, 0x4600, 0x4601, 0x4602, 0x4603, 0x4605, 0x4606};
    char *memory = fresh(8);
    close(0);
    for (int call = 0; call < 300; call++) {
        long a[6];
        for (int i = 0; i < 6; i++)
            a[i] = any_argument(&seed, memory);
        syscall(numbers[(size_t)rand_r(&seed) % (sizeof numbers / sizeof *numbers)], a[0], a[1],
                a[2], a[3], a[4], a[5]);
    }
}

/* Each child may well wreck itself. */
static void random_calls(void)
{
    for (unsigned seed = 1; seed <= number(2); seed++) {
        pid_t child = fork();
        if (child == 0) {
            make_random_calls(seed);
            _exit(0);
        }
        status_of(child);
    }
}

static void spin(void)
{
    for (;;)
        __asm__ volatile("");
}

MAIN(CASE(write_null), CASE(read_kernel), CASE(write_code), CASE(jump_wild), CASE(use_port),
     CASE(privileged), CASE(strange_state), CASE(fork_bomb), CASE(sparse), CASE(many_regions),
     CASE(aliases), CASE(lock_everything), CASE(hog), CASE(naps), CASE(dozes), CASE(later),
     CASE(narrows), CASE(child_after_child), CASE(hog_family), CASE(six_pages),
     CASE(look_for_old_data), CASE(random_calls), CASE(spin), CASE(churn))
