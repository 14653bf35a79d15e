#include "mm/watch/profile.h"

#include "kernel/abi.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/storage/archive.h"
#include "mm/core/heap.h"
#include "mm/core/reverse_map.h"
#include "mm/core/swap.h"

/*
 * An unwind rule: how to find the caller of code from `start` up to the next rule's. The launcher
 * appends a sorted table of these to the program's file (tools/launcher/profile/unwind.py).
 */
struct rule {
    vaddr start;
    uint16_t frame_words; /* from ESP or EBP to just above the return address */
    uint8_t ebp_words;    /* from there down to the caller's EBP; 0 if EBP is unchanged */
    uint8_t type : 7, in_malloc : 1;
};

enum { RULE_UNKNOWN, RULE_OWN_CODE, RULE_OUTERMOST, RULE_FROM_ESP, RULE_FROM_EBP };

struct table {
    struct table *next;
    uint32_t sector, count; /* where the program is on the disk; how many rules it has */
    struct rule rules[];
};

/* The flags of a record. Its lowest three bits are the fault's kind. */
enum { EVICTED = 8, IN_MALLOC = 16, IN_FILE = 32, NO_CALLER = 64, ONE_TLB_MISS = 128 };

/* The innermost instruction that is the program's own and not a library's, or 0. */
struct caller {
    vaddr address;
    uint32_t flags;
};

static struct table *tables;
static uint32_t copied_slot; /* the swapped page that peek() has read for the current record */

/* Where a byte of the running program can be read with no fault and no use bit set, or NULL. */
static const void *peek(vaddr address)
{
    static _Alignas(PAGE_SIZE) char copy[PAGE_SIZE];
    struct pte pte = pte_find(current->space->directory, address < USER_TOP ? address : 0);
    if (pte_has_frame(pte))
        return (char *)frame_contents(pte_frame(pte)) + address % PAGE_SIZE;
    if (pte_state(pte) != PAGE_SWAPPED)
        return NULL;
    uint32_t slot = pte_number(pte);
    if (slot != copied_slot)
        copied_slot = swap_peek(slot, copy) ? slot : 0;
    return copied_slot ? copy + address % PAGE_SIZE : NULL;
}

/* 0 if it cannot be read. */
static uint32_t peek_word(vaddr address)
{
    const uint32_t *word = address % sizeof *word ? NULL : peek(address);
    return word ? *word : 0;
}

/* The file's last sector says how many rules precede it. The rules start on a sector boundary. */
static struct table *load_table(const struct object *program)
{
    uint32_t last = (program->archive_size - 1) / SECTOR_SIZE;
    uint32_t trailer[3], count = 0;
    if (archive_peek(program->archive_sector + last, 0, trailer, sizeof trailer) &&
        memcmp(trailer, "UNWIND 1", 8) == 0)
        count = min(trailer[2], last * SECTOR_SIZE / sizeof(struct rule));
    uint32_t size = count * sizeof(struct rule);
    struct table *table =
        kernel_can_spare(size / PAGE_SIZE) ? heap_alloc(sizeof *table + size) : NULL;
    if (!table)
        return NULL;
    uint32_t first = program->archive_sector + last - divide_up(size, SECTOR_SIZE);
    *table = (struct table){.next = tables, .sector = program->archive_sector};
    table->count = archive_peek(first, 0, table->rules, size) ? count : 0;
    return tables = table;
}

/* The running program's unwind table, or NULL if it has none. */
static const struct table *find_table(void)
{
    const struct table *table = tables;
    while (table && table->sector != current->program->archive_sector)
        table = table->next;
    if (!table && current->program->archive_size)
        table = load_table(current->program);
    return table && table->count ? table : NULL;
}

static struct rule find_rule(const struct table *table, vaddr address)
{
    uint32_t low = 0;
    for (uint32_t high = table->count; high - low > 1;) {
        uint32_t middle = (low + high) / 2;
        *(table->rules[middle].start <= address ? &low : &high) = middle;
    }
    return table->rules[low];
}

/* Walks up the stack, one call at a time, until it leaves the libraries. */
static struct caller find_caller(const struct table *table, const struct trap *registers)
{
    vaddr eip = registers->eip;
    vaddr esp = registers->esp;
    vaddr ebp = registers->ebp;
    for (uint32_t flags = 0;;) {
        struct rule rule = find_rule(table, eip);
        flags |= rule.in_malloc ? IN_MALLOC : 0;
        if (rule.type == RULE_OWN_CODE)
            return (struct caller){eip, flags};
        vaddr frame = (rule.type == RULE_FROM_EBP ? ebp : esp) + 4 * rule.frame_words;
        if (rule.type < RULE_FROM_ESP || frame <= esp)
            return (struct caller){0, flags | (rule.type == RULE_OUTERMOST ? NO_CALLER : 0)};
        if (rule.ebp_words)
            ebp = peek_word(frame - 4 * rule.ebp_words);
        eip = peek_word(frame - 4) - 1; /* within the call, and not the instruction after it */
        esp = frame;
    }
}

/* With no unwind table: sends the registers, and stack words that may be parts of call frames. */
static void send_stack(const struct trap *registers)
{
    host_printf("stack [%u,%u,%u", registers->eip, registers->esp, registers->ebp);
    for (vaddr at = registers->esp; at - registers->esp < PAGE_SIZE; at += 4) {
        uint32_t word = peek_word(at);
        const struct region *region = region_find(&current->space->regions, word);
        if (region && (region->rights & MAY_EXECUTE || (word > at && at >= STACK_BOTTOM)))
            host_printf(",%u,%u", at - registers->esp, word);
    }
    host_printf("]\n");
}

/* Each byte to the host is slow. So a record has only the changes from the last of its kind. */
static void send_changes(const char *tag, uint32_t *last, const uint32_t *values, unsigned count)
{
    while (count > 1 && values[count - 1] == last[count - 1])
        count--;
    host_printf("%s [", tag);
    for (unsigned i = 0; i < count; i++) {
        host_printf(",%d", (int)(values[i] - last[i]));
        last[i] = values[i];
    }
    host_printf("]\n");
}

static struct block {
    uint32_t start, size, caller, flags;
} unsent; /* adjacent malloc blocks from one caller are sent as one */

static void send_block(void)
{
    static uint32_t last[4];
    if (unsent.size)
        send_changes("block", last,
                     (uint32_t[]){unsent.start, unsent.size, unsent.caller, unsent.flags}, 4);
    unsent.size = 0;
}

/* Tells the launcher which process the next record is about, if that has changed. */
static void begin_record(void)
{
    static uint32_t last_space;
    copied_slot = 0;
    if (current->space->number == last_space)
        return;
    send_block();
    last_space = current->space->number;
    host_printf("running [%d,%u,\"%s\"]\n", current->pid, last_space, current->program->name);
}

/* While exec builds the stack, the registers are still those of the old program. */
static bool has_started(const struct trap *registers)
{
    struct pte code = pte_find(current->space->directory, registers->eip % USER_TOP);
    return pte_state(code) != PAGE_UNTOUCHED;
}

void profile_fault_begin(struct fault *fault)
{
    fault->began = time_now();
    /* With read() and write() there is no page-table entry to show that the page was evicted. */
    fault->was_evicted = fault_is_file_access(fault)
                             ? fault->kind == FAULT_SOFT
                             : fault->kind != FAULT_COW && pte_state(fault->pte) != PAGE_UNTOUCHED;
}

void profile_fault_end(const struct fault *fault, uint32_t tlb_misses)
{
    static uint32_t last[6], last_file;
    if (!options.profile || fault->ahead)
        return;
    begin_record();
    send_block();
    const struct trap *registers = context_user_registers(&current->context);
    const struct table *table = find_table();
    struct caller caller = {0};
    if (!fault->trap && !has_started(registers))
        caller.flags = NO_CALLER;
    else if (table)
        caller = find_caller(table, registers);
    else
        send_stack(registers);
    uint32_t flags = fault->kind | caller.flags | ONE_TLB_MISS * tlb_misses;
    if (fault->kind == FAULT_SWAP || fault->was_evicted)
        flags |= EVICTED;
    if (fault_is_file_access(fault)) {
        flags |= IN_FILE;
        if (last_file != fault->object->number)
            host_printf("file \"%s\"\n", fault->object->name);
        last_file = fault->object->number;
    }
    nanoseconds now = time_now();
    nanoseconds wait = fault->kind == FAULT_NONE ? 0 : now - fault->began;
    send_changes("at", last,
                 (uint32_t[]){fault->region ? fault->address : fault->index * PAGE_SIZE,
                              (uint32_t)(wait / MICROSECOND), (uint32_t)(now / MILLISECOND),
                              caller.address, flags,
                              caller.address == registers->eip ? 0 : registers->eip},
                 COUNT_OF(last));
}

static void send_mapping(const struct trap *call, uint32_t length)
{
    const struct table *table = find_table();
    struct caller caller = table ? find_caller(table, call) : (struct caller){0};
    const struct region *region = region_find(&current->space->regions, call->eax);
    host_printf("mapping [%u,%u,%u,%u,\"%s\"]\n", call->eax, page_up(length), caller.address,
                caller.flags, region && region->object ? region->object->name : "");
}

/* This is not inlined, so that its caller runs the same instructions with profile= on and off. */
static __attribute__((noinline)) void send_call(uint32_t number, const struct trap *call)
{
    if (!options.profile)
        return;
    begin_record();
    send_block();
    if (number == SYS_mmap2 || number == SYS_mremap)
        send_mapping(call, number == SYS_mmap2 ? call->ecx : call->edx);
    else
        for_each_task (child)
            if (child->pid == (int)call->eax && child->space)
                host_printf("forked %u\n", child->space->number);
}

void profile_system_call(uint32_t number, const struct trap *call)
{
    if (call->eax >= USER_TOP) /* an error */
        return;
    if (number == SYS_fork || number == SYS_clone || number == SYS_mmap2 || number == SYS_mremap) {
        time_stop();
        send_call(number, call);
        time_resume();
    }
}

static void note_block(vaddr address, struct caller caller)
{
    enum { HEADER_FLAGS = 7 };
    vaddr start = address - 4; /* where glibc keeps the block's size */
    uint32_t size = peek_word(start) & ~HEADER_FLAGS;
    if (unsent.size && caller.address == unsent.caller && start - unsent.start <= unsent.size) {
        unsent.size = max(unsent.size, start - unsent.start + size);
    } else {
        send_block();
        unsent = (struct block){start, size, caller.address, caller.flags};
    }
}

/*
 * A run without the profiler has no trap here, so the clock is set back by the trap's cost. To
 * measure that, the first such trap is repeated until two in a row take the same time.
 */
static bool refund_trap(void)
{
    static nanoseconds previous, cost;
    static bool known;
    if (!known) {
        nanoseconds took = time_now() - previous;
        previous += took;
        known = took == cost || !time_repeatable;
        cost = took;
        if (!known)
            return false;
        time_refund(2 * cost);
    }
    time_refund(cost - cost / 64); /* less about one instruction, for the `ret` */
    return true;
}

bool profile_malloc_returns(struct trap *trap)
{
    enum { OUTSB = 0x6e };
    if (!options.profile)
        return false;
    time_stop();
    begin_record();
    const struct table *table = find_table();
    const uint8_t *code = peek(trap->eip);
    bool is_return = table && find_rule(table, trap->eip).in_malloc && code && *code == OUTSB;
    if (is_return && refund_trap()) {
        if (trap->eax)
            note_block(trap->eax, find_caller(table, trap));
        trap->eip = peek_word(trap->esp);
        trap->esp += 4;
    }
    timers_rearm();
    time_resume();
    return is_return;
}

void profile_finish(void)
{
    for (struct table *table; (table = tables);) {
        tables = table->next;
        heap_free(table);
    }
}
