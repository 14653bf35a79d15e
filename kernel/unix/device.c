#include "kernel/unix/device.h"

#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/unix/file.h"
#include "kernel/unix/terminal.h"

/* Linux's numbers for them. */
enum { EMPTY = 0x103, ZERO = 0x105, FULL = 0x107, RANDOM = 0x108, URANDOM = 0x109 };
enum { TTY = 0x500, CONSOLE = 0x501 };

struct inode *console_inode;

static int fill(struct transfer *transfer, bool random)
{
    static uint32_t calls;
    uint32_t words[128] = {0};
    while (transfer->left && (transfer->done % PAGE_SIZE || transfer_goes_on(transfer))) {
        uint32_t part = min(transfer->left, sizeof words);
        uint32_t generator = random ? options.seed ^ random_next(&calls) : 0;
        for (uint32_t i = 0; random && i < divide_up(part, sizeof *words); i++)
            words[i] = random_next(&generator);
        if (!transfer_copy(transfer, words, part))
            return -EFAULT;
    }
    return 0;
}

int device_read_random(vaddr to, uint32_t size)
{
    struct transfer transfer = {.next = to, .left = min(size, INT32_MAX)};
    int result = fill(&transfer, true);
    return transfer.done ? (int)transfer.done : result;
}

static int device_read(struct transfer *transfer)
{
    unsigned device = transfer->open->inode->item;
    return device == EMPTY ? 0 : fill(transfer, device >= RANDOM);
}

static int device_write(struct transfer *transfer)
{
    if (transfer->open->inode->item == FULL)
        return -ENOSPC;
    transfer_advance(transfer, transfer->left);
    return 0;
}

bool device_is_zero(const struct inode *inode)
{
    return inode_is(inode, S_IFCHR) && inode->item == ZERO;
}

static struct inode *device_create(unsigned number)
{
    static const struct operations operations = {.read = device_read, .write = device_write};
    struct inode *inode =
        inode_create(S_IFCHR | 0666, number >= TTY ? &terminal_operations : &operations);
    if (inode)
        inode->item = number;
    return inode;
}

bool devices_init(struct inode *directory)
{
    static const struct {
        const char *name, *target;
        unsigned number;
    } devices[] = {
        {"null", NULL, EMPTY},      {"zero", NULL, ZERO},       {"full", NULL, FULL},
        {"random", NULL, RANDOM},   {"urandom", NULL, URANDOM}, {"tty", NULL, TTY},
        {"console", NULL, CONSOLE}, {"fd", "/proc/self/fd", 0}, {"stdin", "fd/0", 0},
        {"stdout", "fd/1", 0},      {"stderr", "fd/2", 0},
    };
    console_inode = device_create(CONSOLE);
    for (size_t i = 0; directory && i < COUNT_OF(devices); i++) {
        const char *name = devices[i].name;
        if (name_find(directory, name, strlen(name)))
            continue;
        struct inode *inode = devices[i].target              ? inode_create_link(devices[i].target)
                              : devices[i].number == CONSOLE ? inode_hold(console_inode)
                                                             : device_create(devices[i].number);
        if (!name_give(directory, name, strlen(name), inode))
            return false;
    }
    return console_inode;
}
