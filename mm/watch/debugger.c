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

unsigned debugger_next_mark(const struct fault *fault)
{
    static unsigned given; /* nothing sleeps between one mark and the next */
    if (given == 4) {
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
    unsigned mark = 0;
    time_stop();
    PASS_MARK(kill_marks, 1, mark, "r"(signal));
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
    unsigned mark = 0;
    time_stop();
    PASS_MARK(program_marks, 1, mark, "i"(0));
    time_resume();
    timers_rearm();
}
