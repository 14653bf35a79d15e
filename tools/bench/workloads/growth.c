/* growth N: does each kind of work N times, and prints the guest time that it took (growth.py). */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

enum { PAGE = 4096, MOST = 4000, STRIDE = 1009, BOTH = PROT_READ | PROT_WRITE };

static int count;
static char *regions[MOST];

static void require(int holds)
{
    if (!holds) {
        perror("growth");
        exit(1);
    }
}

/* Prints the time since the last call, unless `work` is NULL. */
static void lap(const char *work)
{
    static clock_t began;
    if (work)
        printf("lap %ld %s\n", (long)(clock() - began), work);
    began = clock();
}

/* In no order, so that remembering the last region does not help. STRIDE is prime. */
static char *scattered(int i)
{
    return regions[i * STRIDE % count];
}

/* Each maps page 0 of the file, so no two can be joined. */
static void many_regions(int file)
{
    lap(NULL);
    for (int i = 0; i < count; i++)
        require((regions[i] = mmap(NULL, PAGE, BOTH, MAP_PRIVATE, file, 0)) != MAP_FAILED);
    lap("mmap");
    for (int i = 0; i < count; i++)
        *scattered(i) = 1;
    lap("first touch");
    for (int i = 0; i < count; i++)
        require(mprotect(scattered(i), PAGE, PROT_READ) == 0);
    lap("mprotect");
    char text[1024];
    for (int maps = open("/proc/self/maps", O_RDONLY); read(maps, text, sizeof text) > 0;)
        ;
    lap("reading /proc/self/maps");
    for (int i = 0; i < count; i++)
        require(munmap(scattered(i), PAGE) == 0);
    lap("munmap");
}

static void cut_by_pages(int file, int mapped)
{
    for (off_t page = 0; page < count; page++)
        require(pwrite(file, "x", 1, page * PAGE) == 1);
    size_t size = (size_t)count * PAGE;
    char *memory = mapped ? mmap(NULL, size, BOTH, MAP_SHARED | MAP_POPULATE, file, 0) : NULL;
    lap(NULL);
    for (off_t page = count; page--;)
        require(ftruncate(file, page * PAGE) == 0);
    lap(mapped ? "cutting a mapped file by pages" : "cutting a file by pages");
    require(!mapped || munmap(memory, size) == 0);
}

static const char *name(char first, int number)
{
    static char names[2][16];
    sprintf(names[first - 'a'], "/tmp/%c%d", first, number);
    return names[first - 'a'];
}

static void second_names(void)
{
    for (int i = 0; i < count; i++)
        require(close(creat(name('a', i), 0600)) == 0 && link(name('a', i), name('b', i)) == 0);
    lap("making files with two names");
    for (int i = 0; i < count; i++)
        require(unlink(name('b', i)) == 0);
    lap("unlinking the second names");
}

int main(int argc, char **argv)
{
    count = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 0;
    int file = open("/tmp/file", O_RDWR | O_CREAT, 0600);
    require(count > 0 && count <= MOST && ftruncate(file, PAGE) == 0);
    many_regions(file);
    cut_by_pages(file, 0);
    cut_by_pages(file, 1);
    second_names();
    return 0;
}
