#include "mm/watch/debugger.h"

#include "kernel/sched/upcalls.h"
#include "mm/resident/upcalls.h"

/* gdb reads this, when it stops on a page's mark. */
static volatile struct {
    const struct space *space;
    vaddr address;
    enum page_move move;
} moving_page;

static const struct object *announced; /* the program whose symbols gdb is sure to have */

#define STOPPING_PLACE __attribute__((noinline, used)) static

STOPPING_PLACE void program_changes(const struct object *program)
{
    unsigned mark = 0;
    PASS_MARK(program_marks, 1, mark, "r"(program));
}

STOPPING_PLACE void program_is_killed(int signal)
{
    unsigned mark = 0;
    PASS_MARK(kill_marks, 1, mark, "r"(signal));
}

unsigned debugger_next_mark(const struct fault *fault)
{
    static unsigned given; /* nothing sleeps between one mark and the next */
    if (given == 0) {
        if (fault->kind == FAULT_NONE || fault->ahead)
            return FAULT_MARKS;
        time_stop();
    } else if (given == 4) {
        given = 0;
        time_resume();
        return FAULT_MARKS;
    }
    unsigned kind = given & 2 ? fault->kind : ANY_KIND;
    unsigned pid = given & 1 ? 1 + (unsigned)current->pid % (PID_MARKS - 1) : ANY_PID;
    given++;
    return kind * PID_MARKS + pid;
}

unsigned debugger_page(const struct space *space, vaddr address, enum page_move move)
{
    time_stop();
    moving_page.space = space;
    moving_page.address = address;
    moving_page.move = move;
    return address / PAGE_SIZE % PAGE_MARKS;
}

void debugger_killed(int signal)
{
    time_stop();
    program_is_killed(signal);
    time_resume();
}

void debugger_switching(const struct task *next)
{
    if (next->program != current->program)
        announced = NULL;
}

void debugger_entering_user(void)
{
    if (current->program == announced)
        return;
    announced = current->program;
    time_stop();
    program_changes(announced);
    time_resume();
    timers_rearm();
}
