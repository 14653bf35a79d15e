#include "kernel/unix/terminal.h"

#include "drivers/keyboard.h"
#include "drivers/serial.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/unix/event.h"
#include "kernel/unix/file.h"
#include "kernel/unix/signal.h"
#include "kernel/x86/instructions.h"

enum { CTRL_C = 3, CTRL_D = 4, CTRL_U = 21, CTRL_V = 22, ESCAPE = 27, DELETE = 127 };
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
        bool in_front = foreground == EVERY_JOB ? process->task.job != (int)options.first_pid
                                                : process->task.job == foreground;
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

/* Fills the ring buffer, from an interrupt too. What does not fit is left with the device. */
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

/* The clock stops so that a run does not depend on when its input arrives. */
static void await_line_with_clock_stopped(void)
{
    time_stop();
    serial_listen(NULL);
    for (char c; !line_is_complete; line_is_complete = edit(c))
        while (!serial_get(&c))
            wait_for_interrupt();
    serial_stop_listening();
    take_pending_interrupts();
    time_resume();
}

static bool input_takes_no_time(void)
{
    return options.run && time_repeatable;
}

static bool line_is_ready(void)
{
    static bool asked;
    if (!asked)
        host_printf("input true\n");
    asked = true;
    if (!line_is_complete && input_takes_no_time())
        await_line_with_clock_stopped();
    if (line_is_complete)
        return true;
    serial_listen(collect_input);
    keyboard_listen(collect_input);
    for (collect_input(); !line_is_complete && typed_in != typed_out; collect_input())
        line_is_complete = edit(typed[typed_out++ % sizeof typed]);
    return line_is_complete;
}

static int read_line(struct transfer *transfer)
{
    if (!transfer_copy(transfer, line + line_read, min(transfer->left, line_length - line_read)))
        return -EFAULT;
    line_read += transfer->done;
    if (line_read == line_length) {
        line_read = line_length = 0;
        line_is_complete = false;
    }
    return 0;
}

/* A background job may not read, since it would take the shell's input. */
static bool may_read(void)
{
    return options.run || foreground == current->job || current->parent == &kernel_process.task;
}

static int terminal_read(struct transfer *transfer)
{
    if (!transfer->left || !may_read())
        return transfer->left ? -EIO : 0;
    for (;;) {
        if (!lock_acquire(&reading, WAIT_PEER))
            return -EINTR;
        int result = line_is_ready() ? read_line(transfer) : -EAGAIN;
        lock_release(&reading);
        if (result != -EAGAIN || transfer->open->flags & O_NONBLOCK ||
            (result = event_wait(typed, WAIT_INPUT, FOREVER)) < 0)
            return result;
    }
}

/* Under run=, waiting for input takes no guest time, so input counts as always ready. */
static unsigned terminal_poll(const struct open_file *open)
{
    (void)open;
    return POLLOUT | (input_takes_no_time() || !may_read() || line_is_ready() ? POLLIN : 0);
}

static int terminal_write(struct transfer *transfer)
{
    while (transfer_goes_on(transfer)) {
        char chunk[512];
        uint32_t part = min(transfer->left, sizeof chunk);
        if (!transfer_copy(transfer, chunk, part))
            return -EFAULT;
        console_write(chunk, part);
    }
    return 0;
}

const struct operations terminal_operations = {
    .read = terminal_read, .write = terminal_write, .poll = terminal_poll};

/* Of the settings, only ISIG, ICANON and ECHO can be changed, and only at the shell. */
int terminal_control(uint32_t request, vaddr argument)
{
    enum { TCGETS = 0x5401, TCSETS, TCSETSF = 0x5404, TIOCGPGRP = 0x540f, TIOCSPGRP };
    enum { TIOCGWINSZ = 0x5413, TCGETS2 = 0x542a, TCSETS2, TCSETSF2 = 0x542d, OLD_SIZE = 36 };
    enum { INPUT_MODES = 0x100, OUTPUT_MODES = 5, CONTROL_MODES = 0x10b2 }; /* a serial line's */
    struct {
        uint32_t input, output, control, modes;
        uint8_t discipline, keys[19];
        uint32_t speeds[2];
    } settings = {INPUT_MODES,
                  OUTPUT_MODES,
                  CONTROL_MODES,
                  options.run ? ICANON : modes,
                  .keys = {CTRL_C, 0, DELETE, CTRL_U, CTRL_D, 0, 1},
                  .speeds = {115200, 115200}};
    int job = options.run ? current->job : foreground;
    switch (request & 0xffff) { /* the rest gives the argument's size */
    case TCGETS:
    case TCGETS2:
        return store(argument, &settings, request == TCGETS ? OLD_SIZE : sizeof settings);
    case TCSETS ... TCSETSF:
    case TCSETS2 ... TCSETSF2:
        if (!copy_from_user(&settings, argument, OLD_SIZE))
            return -EFAULT;
        modes = may_read() ? settings.modes & USUAL_MODES : modes;
        return 0;
    case TIOCGPGRP:
        return store(argument, &job, sizeof job);
    case TIOCSPGRP:
        if (!copy_from_user(&job, argument, sizeof job))
            return -EFAULT;
        foreground = job;
        return 0;
    case TIOCGWINSZ:
        return store(argument, (uint16_t[4]){25, 80}, 4 * sizeof(uint16_t));
    default:
        return -ENOTTY;
    }
}
