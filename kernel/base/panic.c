#include "kernel/base/panic.h"

#include "drivers/power.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/x86/layout.h"

enum { DEEPEST = 24, LARGEST_FRAME = 16 * KIB };
enum { CALL = 0xe8, CALL_LENGTH = 5, RET = 0xc3, MOST_PUSHED = 4, SMALL_FUNCTION = 256 };

/* What each function's prologue leaves at EBP. */
struct stack_frame {
    const struct stack_frame *caller;
    uint32_t return_address;
};

extern char kernel_end[]; /* from linker.ld */

static size_t backtrace(const struct stack_frame *frame, uint32_t *addresses, size_t most)
{
    size_t depth = 0;
    while (depth < most && (uint32_t)frame >= KERNEL_BASE) {
        addresses[depth++] = frame->return_address;
        if ((uint32_t)frame->caller - (uint32_t)frame > LARGEST_FRAME)
            break;
        frame = frame->caller;
    }
    return depth;
}

/*
 * Before its prologue and after its epilogue a function has no frame, so EBP would lead past its
 * caller. The return address is then at the top of the stack, or under a saved EBP. Returns 0 if it
 * is not found there.
 */
static uint32_t frameless_caller(uint32_t eip, uint32_t ebp, const uint32_t *stack)
{
    if (!stack || eip < KERNEL_BASE)
        return 0;
    for (const uint32_t *word = stack; word < stack + MOST_PUSHED && (uint32_t)word != ebp;
         word++) {
        if (*word < KERNEL_BASE + MIB + CALL_LENGTH || *word >= (uint32_t)kernel_end)
            continue;
        const uint8_t *call = (const uint8_t *)*word - CALL_LENGTH;
        uint32_t callee = *word + *(const uint32_t *)(call + 1);
        bool is_leaving = word == stack && *(const uint8_t *)eip == RET;
        if (is_leaving || (call[0] == CALL && eip - callee < SMALL_FUNCTION))
            return *word;
    }
    return 0;
}

void panic_at(uint32_t eip, uint32_t ebp, const uint32_t *stack, const char *reason)
{
    static bool panicking;
    if (panicking)
        power_off();
    panicking = true;

    console_line("PANIC: %s", reason);
    uint32_t addresses[DEEPEST] = {eip, frameless_caller(eip, ebp, stack)};
    size_t depth = addresses[1] ? 2 : 1;
    depth += backtrace((const struct stack_frame *)ebp, addresses + depth, DEEPEST - depth);
    host_printf("panic {\"reason\":\"%s\",\"backtrace\":[", reason);
    console_printf("backtrace:");
    for (size_t i = 0; i < depth; i++) {
        console_printf(" %08x", addresses[i]);
        host_printf(",%u", addresses[i]);
    }
    console_printf("\n");
    host_printf("]}\n");
    power_off();
}

void panic(const char *format, ...)
{
    static struct message reason;
    va_list arguments;
    va_start(arguments, format);
    message_add_list(&reason, format, arguments);
    va_end(arguments);
    const struct stack_frame *own = __builtin_frame_address(0);
    uint32_t in_the_call = own->return_address - 1;
    panic_at(in_the_call, (uint32_t)own->caller, NULL, reason.text);
}
