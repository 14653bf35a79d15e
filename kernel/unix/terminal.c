#include "kernel/unix/terminal.h"

#include "drivers/keyboard.h"
#include "drivers/serial.h"
#include "kernel/abi.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/unix/event.h"
#include "kernel/unix/file.h"
#include "kernel/unix/signal.h"
#include "kernel/x86/instructions.h"
#include "mm/space/usercopy.h"

enum {
    CTRL_C = 3,
    CTRL_D = 4,
    CTRL_U = 21,
    CTRL_V = 22,
    ESCAPE = 27,

    DELETE = 127
};
enum { ISIG = 1, ICANON = 2, ECHO = 8, USUAL_MODES = ISIG | ICANON | ECHO };

/* A ring buffer of the keys that have been typed and not yet processed. */
static char typed[1024];
static unsigned typed_in, typed_out;

static char line[1024];
static unsigned line_length, line_read;
static bool line_is_complete;
static struct lock reading = LOCK_INIT(reading);

static int foreground;
static unsigned interruptions;
static uint32_t modes = USUAL_MODES;

void terminal_set_foreground(int job)
{
    foreground = job;
    interruptions = 0;
    modes = USUAL_MODES;
}

/* Ctrl-C sends SIGINT, and the third in a row kills. Returns false for an ordinary key. */
static bool interrupt_foreground(char key)
{
    interruptions = key == CTRL_C ? interruptions + 1 : 0;
    if (options.run || !interruptions || (interruptions < 3 && !(modes & ISIG)))
        return false;
    bool found = false;
    for_each_process (process) {
        bool in_front =
            foreground == EVERY_JOB ? process->task.job != 1 : process->task.job == foreground;
        if (in_front && !task_has_ended(&process->task)) {
            signal_send(process,
                        (struct signal){interruptions < 3 ? SIGINT : SIGKILL, SI_KERNEL, 0, 0});
            found = true;
        }
    }
    if (found && !line_is_complete)
        line_length = 0;
    return found;
}

/* Also the interrupt handler. What does not fit is left with the device. */
static void collect_input(void)
{
    unsigned before = typed_in;
    char c;
    while (typed_in - typed_out < sizeof typed && (serial_get(&c) || keyboard_get(&c)))
        if (!interrupt_foreground(c))
            typed[typed_in++ % sizeof typed] = c;
    if (typed_in != before)
        event_announce(typed);
}

/* Under run=, input is a pipe or a terminal that does its own echoing. */
static void echo(const char *text, size_t length)
{
    if (!options.run && modes & ECHO)
        console_write(text, length);
}

static void erase(unsigned characters)
{
    for (; characters && line_length; characters--, line_length--)
        echo("\b \b", 3);
}

/* Arrow keys and the like arrive as ESC [ ... letter. Returns true while inside such a sequence. */
static bool skip_escape(char c)
{
    static bool inside;
    bool skipped = inside || c == ESCAPE;
    inside = skipped && (c == ESCAPE || c == '[' || c == 'O' || (c >= '0' && c <= ';'));
    return skipped && c >= ESCAPE;
}

/* This and the next return true when the line is complete. */
static bool append(char c)
{
    line[line_length++] = c;
    echo(&c, 1);
    return c == '\n' || line_length == sizeof line;
}

static bool edit(char c)
{
    static char previous;
    char before = previous;
    previous = (char)(before == CTRL_V ? '\0' : c);
    if (!(modes & ICANON) && !options.run) /* each key is a line */
        return append((char)(c == '\r' ? '\n' : c)) || true;
    if (before == CTRL_V) /* as on Unix, it takes away the next key's meaning */
        return append(c);
    if (c == CTRL_V || (c == '\n' && before == '\r') || skip_escape(c))
        return false;
    if (c == '\b' || c == DELETE || c == CTRL_U) {
        erase(c == CTRL_U ? line_length : 1);
        return false;
    }
    if (c == CTRL_D)
        return true;
    if (c == CTRL_C) {
        echo("^C", 2);
        line_length = 0;
    }
    return append((char)(c == '\r' || c == CTRL_C ? '\n' : c));
}

/* Waits with the clock stopped, so that a run does not depend on when its input arrives. */
static void await_line_outside_time(void)
{
    time_stop();
    serial_listen(NULL);
    char c;
    do {
        while (!serial_get(&c))
            wait_for_interrupt();
    } while (!edit(c));
    serial_stop_listening();
    take_pending_interrupts();
    time_resume();
}

static bool input_is_outside_time(void)
{
    return options.run && time_repeatable;
}

static bool line_is_ready(void)
{
    static bool asked;
    if (!asked)
        host_printf("input true\n");
    asked = true;
    if (line_is_complete)
        return true;
    if (input_is_outside_time()) {
        await_line_outside_time();
        return line_is_complete = true;
    }
    serial_listen(collect_input);
    keyboard_listen(collect_input);
    for (collect_input(); !line_is_complete && typed_in != typed_out; collect_input())
        line_is_complete = edit(typed[typed_out++ % sizeof typed]);
    return line_is_complete;
}

static int read_line(vaddr to, uint32_t size)
{
    size = min(size, line_length - line_read);
    if (!copy_to_user(to, line + line_read, size))
        return -EFAULT;
    line_read += size;
    if (line_read == line_length) {
        line_read = line_length = 0;
        line_is_complete = false;
    }
    return (int)size;
}

/* A background job may not, or it would take the shell's input. */
static bool may_read(void)
{
    return options.run || foreground == current->job || current->parent == &kernel_process.task;
}

static int terminal_read(struct open_file *open, vaddr to, uint32_t size, uint64_t *offset)
{
    (void)offset;
    if (size == 0 || !may_read())
        return size ? -EIO : 0;
    for (;;) {
        if (!lock_acquire(&reading, WAIT_PEER))
            return -EINTR;
        int result = line_is_ready() ? read_line(to, size) : -EAGAIN;
        lock_release(&reading);
        if (result != -EAGAIN || open->flags & O_NONBLOCK ||
            (result = event_wait(typed, WAIT_INPUT, FOREVER)) < 0)
            return result;
    }
}

/* Under run=, waiting for input takes no guest time, so input counts as always ready. */
static unsigned terminal_poll(const struct open_file *open)
{
    (void)open;
    return POLLOUT | (input_is_outside_time() || !may_read() || line_is_ready() ? POLLIN : 0);
}

static int terminal_write(struct open_file *open, vaddr from, uint32_t size, uint64_t *offset)
{
    (void)open;
    (void)offset;
    char chunk[512];
    uint32_t done = 0;
    while (done < size && (done == 0 || sched_take_break())) {
        uint32_t part = min(size - done, sizeof chunk);
        if (!copy_from_user(chunk, from + done, part))
            return done ? (int)done : -EFAULT;
        console_write(chunk, part);
        done += part;
    }
    return (int)done;
}

const struct operations terminal_operations = {
    .read = terminal_read, .write = terminal_write, .poll = terminal_poll};

/* Of the settings, only ISIG, ICANON and ECHO can be changed, and only at the shell. */
int terminal_control(uint32_t request, vaddr argument)
{
    enum { TCGETS = 0x5401, TCSETS, TCSETSF = 0x5404, TIOCGPGRP = 0x540f, TIOCSPGRP };
    enum { TIOCGWINSZ = 0x5413, TCGETS2 = 0x542a, TCSETS2, TCSETSF2 = 0x542d, OLD_SIZE = 36 };
    struct {
        uint32_t input, output, control, modes;
        uint8_t discipline, keys[19];
        uint32_t speeds[2];
    } settings = {0x100,
                  5,
                  0x10b2,
                  options.run ? ICANON : modes,
                  0,
                  {CTRL_C, 0, DELETE, CTRL_U, CTRL_D, 0, 1},
                  {115200, 115200}};
    int job = options.run ? current->job : foreground;
    bool done;
    switch (request & 0xffff) { /* the rest gives the argument's size */
    case TCGETS:
    case TCGETS2:
        done = copy_to_user(argument, &settings, request == TCGETS ? OLD_SIZE : sizeof settings);
        break;
    case TCSETS ... TCSETSF:
    case TCSETS2 ... TCSETSF2:
        done = copy_from_user(&settings, argument, OLD_SIZE);
        modes = done && may_read() ? settings.modes & USUAL_MODES : modes;
        break;
    case TIOCGPGRP:
        done = copy_to_user(argument, &job, sizeof job);
        break;
    case TIOCSPGRP:
        done = copy_from_user(&job, argument, sizeof job);
        foreground = done ? job : foreground;
        break;
    case TIOCGWINSZ:
        done = copy_to_user(argument, (uint16_t[4]){25, 80}, 4 * sizeof(uint16_t));
        break;
    default:
        return -ENOTTY;
    }
    return done ? 0 : -EFAULT;
}
