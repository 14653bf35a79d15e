#include "kernel/x86/context.h"

#include "kernel/lib/string.h"
#include "kernel/x86/instructions.h"

enum { CR0_MONITOR = 1 << 1, CR0_EMULATE = 1 << 2, CR0_SWITCHED = 1 << 3, CR0_NATIVE = 1 << 5 };
enum { CR4_FXSAVE = 1 << 9, CR4_SSE_EXCEPTIONS = 1 << 10 };

/* What switch_stacks() pops, and above it the return address of `start`. */
struct switch_frame {
    uint32_t edi, esi, ebx, ebp;
    void (*start)(void);
    void (*then)(void);
};

void switch_stacks(void **save, void *resume);
void trap_return(void);

static struct context clean; /* the registers that a new program starts with */

static void save(struct context *context)
{
    __asm__ volatile("fxsave %0" : "=m"(context->floating_point));
    __asm__ volatile("mov %%fs, %0; mov %%gs, %1" : "=m"(context->fs), "=m"(context->gs));
}

static void restore(const struct context *context)
{
    segments_switch(context->segments, (char *)context->stack + KERNEL_STACK_SIZE);
    __asm__ volatile("fxrstor %0" : : "m"(context->floating_point));
    __asm__ volatile("mov %0, %%fs; mov %1, %%gs" : : "m"(context->fs), "m"(context->gs));
}

void context_init(void)
{
    write_control(cr0,
                  (read_control(cr0) & ~(CR0_EMULATE | CR0_SWITCHED)) | CR0_MONITOR | CR0_NATIVE);
    write_control(cr4, read_control(cr4) | CR4_FXSAVE | CR4_SSE_EXCEPTIONS);
    __asm__ volatile("fninit");
    save(&clean);
}

struct trap *context_user_registers(const struct context *context)
{
    return (struct trap *)((char *)context->stack + KERNEL_STACK_SIZE) - 1;
}

void context_create(struct context *context, struct context *from, void *stack, void (*start)(void))
{
    save(from);
    *context = *from;
    context->stack = stack;
    struct switch_frame *frame = (struct switch_frame *)context_user_registers(context) - 1;
    *frame = (struct switch_frame){.start = start, .then = trap_return};
    context->stack_pointer = frame;
}

void context_start_program(struct context *context, uint32_t entry, uint32_t stack_pointer)
{
    void *stack = context->stack;
    *context = clean;
    context->stack = stack;
    restore(context);
    *context_user_registers(context) = (struct trap){
        .eip = entry,
        .esp = stack_pointer,
        .eflags = EFLAGS_INTERRUPTS,
        .cs = USER_CODE,
        .ds = USER_DATA,
        .es = USER_DATA,
        .ss = USER_DATA,
    };
}

void context_set_segment(struct context *context, unsigned index, uint32_t base)
{
    save(context);
    context->segments[index] = segment_for_thread(base);
    restore(context);
}

/* These go by way of the context's own copy, which is aligned as FXSAVE needs. */
void context_get_floating_point(struct context *context, struct floating_point *registers)
{
    *registers = (struct floating_point){0};
    save(context);
    __asm__ volatile("fnsave %0; fxrstor %1" : "+m"(registers->x87) : "m"(context->floating_point));
    memcpy(registers->sse, context->floating_point, sizeof registers->sse);
}

void context_set_floating_point(struct context *context, const struct floating_point *registers)
{
    enum { MXCSR = 6, MXCSR_MASK = 7, USUAL_MASK = 0xffbf }; /* FXRSTOR faults on other bits */
    uint32_t *words = (uint32_t *)context->floating_point;
    memcpy(words, registers ? registers->sse : clean.floating_point, sizeof registers->sse);
    words[MXCSR] &= USUAL_MASK | ((const uint32_t *)clean.floating_point)[MXCSR_MASK];
    __asm__ volatile("fxrstor %0" : : "m"(context->floating_point));
    if (registers)
        __asm__ volatile("fninit; frstor %0" : : "m"(registers->x87));
}

void context_switch(struct context *from, struct context *to)
{
    save(from);
    restore(to);
    switch_stacks(&from->stack_pointer, to->stack_pointer);
}
