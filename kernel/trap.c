/* Traps: faults, interrupts and system calls. Every way into the kernel is one. */
#include "drivers/apic.h"
#include "drivers/pic.h"
#include "kernel/base/panic.h"
#include "kernel/process/upcalls.h"
#include "kernel/syscall/syscall.h"
#include "kernel/unix/signal.h"
#include "kernel/x86/instructions.h"
#include "mm/fault.h"
#include "mm/paging.h"
#include "mm/resident/progress.h"
#include "mm/space/segv.h"
#include "mm/watch/debugger.h"
#include "mm/watch/profile.h"

void trap_handle(struct trap *trap); /* called by vectors.asm */

enum { DEBUG = 1, NMI = 2, GENERAL_PROTECTION = 13, PAGE_FAULT = 14 };
enum { X87_ERROR = 16, SSE_ERROR = 19 };

/* Intel SDM vol. 3, table 6-1, with the signal that Linux sends for each, and its si_code. */
static const struct exception {
    const char *name;
    int16_t signal, code;
} exceptions[] = {
    [0] = {"division by zero", SIGFPE, 1},
    [1] = {"single step", SIGTRAP, 2},
    [3] = {"breakpoint instruction", SIGTRAP, 0},
    [4] = {"overflow", SIGSEGV, 0},
    [5] = {"index out of bounds", SIGSEGV, 0},
    [6] = {"invalid instruction", SIGILL, 2},
    [8] = {"double fault", SIGSEGV, 0},
    [11] = {"segment not present", SIGBUS, 0},
    [12] = {"stack segment fault", SIGBUS, 0},
    [13] = {"general protection fault (a privileged instruction, port or segment)", SIGSEGV, 0},
    [14] = {"page fault", SIGSEGV, 0},
    [16] = {"x87 floating-point error", SIGFPE, 0},
    [17] = {"misaligned access", SIGBUS, 0},
    [19] = {"SSE floating-point error", SIGFPE, 0},
};

static struct exception exception_of(const struct trap *trap)
{
    bool known = trap->vector < COUNT_OF(exceptions) && exceptions[trap->vector].name;
    return known ? exceptions[trap->vector]
                 : (struct exception){"unexpected exception", SIGSEGV, 0};
}

/* Returns false if the trap was not an interrupt. */
static bool handle_interrupt(const struct trap *trap)
{
    if (trap->vector == NMI) /* the launcher sends one when a run takes too long */
        panic_at(trap->eip, trap->ebp, &trap->esp, "stopped from outside");
    return apic_handle(trap->vector) || pic_handle(trap->vector);
}

static _Noreturn void kernel_exception(const struct trap *trap)
{
    struct message reason = {0};
    message_add(&reason, "%s in the kernel", exception_of(trap).name);
    if (trap->vector == PAGE_FAULT)
        message_add(&reason, ", %s address 0x%08x",
                    trap->error & ERROR_WRITE ? "writing" : "reading", read_control(cr2));
    panic_at(trap->eip, trap->ebp, &trap->esp, reason.text);
}

static void page_fault(struct trap *trap)
{
    struct fault fault = {.space = current->space,
                          .address = read_control(cr2),
                          .write = trap->error & ERROR_WRITE,
                          .trap = trap};
    if (fault_serve(&fault) || fault.kind != FAULT_SEGV)
        return;
    if (segv_page_is_present(&fault))
        trap->error |= ERROR_PRESENT;
    struct signal signal = {(int16_t)segv_signal(&fault), (int16_t)segv_code(&fault), fault.address,
                            0};
    if (!signal_catch(signal))
        segv_kill(&fault);
}

/* The si_code of the worst exception that is raised and not masked (vol. 1, 8.1.3 and 10.2.3). */
static int floating_point_code(bool sse)
{
    enum { INVALID = 1, DENORMAL = 2, BY_ZERO = 4, OVERFLOW = 8, UNDERFLOW = 16 };
    enum { FPE_FLTDIV = 3, FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES, FPE_FLTINV };
    uint16_t status;
    uint16_t masks;
    uint32_t mxcsr;
    __asm__ volatile("fnstsw %0; fnstcw %1; stmxcsr %2" : "=m"(status), "=m"(masks), "=m"(mxcsr));
    uint32_t raised = sse ? mxcsr & ~(mxcsr >> 7) : status & ~(uint32_t)masks;
    return raised & INVALID                  ? FPE_FLTINV
           : raised & BY_ZERO                ? FPE_FLTDIV
           : raised & OVERFLOW               ? FPE_FLTOVF
           : raised & (UNDERFLOW | DENORMAL) ? FPE_FLTUND
                                             : FPE_FLTRES;
}

/* It goes to the program's signal handler if there is one. Otherwise the program is killed. */
static void user_exception(const struct trap *trap)
{
    struct exception exception = exception_of(trap);
    if (trap->vector == X87_ERROR || trap->vector == SSE_ERROR)
        exception.code = (int16_t)floating_point_code(trap->vector == SSE_ERROR);
    struct signal signal = {exception.signal, SI_KERNEL, 0, 0};
    if (exception.code)
        signal = (struct signal){exception.signal, exception.code, trap->eip, 0};
    if (!signal_catch(signal))
        task_kill_for(current, signal.number, "%s at instruction 0x%08x", exception.name,
                      trap->eip);
}

static void user_trap(struct trap *trap)
{
    if (trap->vector == PAGE_FAULT) {
        page_fault(trap);
    } else if (trap->vector == SYSTEM_CALL) {
        progress_made();
        syscall_handle(trap);
    } else if (trap->vector == DEBUG && !my_signals()->single_steps) {
        trap->eflags &= ~EFLAGS_TRAP;
        progress_made();
    } else if (!handle_interrupt(trap)) {
        user_exception(trap);
    }
}

void trap_handle(struct trap *trap)
{
    if ((trap->cs & 3) == 3) {
        if (trap->vector == GENERAL_PROTECTION && profile_malloc_returns(trap))
            return;
        paging_after_user(sched_left_user());
        user_trap(trap);
        trap_prepare_return();
    } else if (trap->vector != DEBUG && !handle_interrupt(trap)) {
        /* (A program that single-steps into the kernel causes that debug trap.) */
        kernel_exception(trap);
    }
}

void trap_prepare_return(void)
{
    for (;; signal_deliver()) {
        paging_before_user();
        sched_preempt();
        if (current->killed_by || !signal_is_due())
            break;
    }
    if (current->killed_by)
        process_exit(0);
    debugger_entering_user();
    sched_enter_user();
}
