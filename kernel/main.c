/* From the boot loader to power-off. */
#include "drivers/apic.h"
#include "drivers/pic.h"
#include "drivers/power.h"
#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/multiboot.h"
#include "kernel/base/panic.h"
#include "kernel/base/settings.h"
#include "kernel/process/upcalls.h"
#include "kernel/report/report.h"
#include "kernel/unix/tree.h"
#include "kernel/x86/instructions.h"
#include "mm/configure.h"
#include "mm/core/frame.h"
#include "mm/core/swap.h"
#include "mm/paging.h"
#include "mm/policy_loader.h"
#include "mm/watch/refs_tlb.h"
#include "mm/watch/trace.h"
#include "mm/watch/viewer.h"

_Noreturn void kernel_main(uint32_t magic, paddr information);

static struct boot_info boot;

static _Noreturn void finish(int status)
{
    host_printf("exit %d\n", status);
    power_off();
}

static void start_machine(void)
{
    segments_init();
    context_init();
    pic_init();
    apic_init();
    time_init();
}

static bool start_paging(struct message *why)
{
    paging_init(&boot);
    if (boot.command_line_cut)
        return refuse(why, "the command line is longer than %u characters", COMMAND_LINE_MAX - 1);
    if (!frames_on_offer())
        return refuse(why, "there is too little memory: Faultline needs 4 MiB");
    if (boot.module && !policy_link(boot.module, boot.module_size, why))
        return false;
    if (!configure_at_boot(boot.command_line, why))
        return false;
    ata_init(options.dma);
    swap_init();
    return paging_start(why) && tree_init(ata_drive(0), why) &&
           refs_tlb_open(tree_find_contents(".string"), why) &&
           trace_open_future(tree_find_contents(".future"), why);
}

static void print_banner(void)
{
    console_line("Faultline %s: %u MiB of RAM, %u MiB of swap, %s", VERSION,
                 divide_up(frame_table_size, MIB / PAGE_SIZE), swap_slots / (MIB / PAGE_SIZE),
                 archive_drive->bus_master ? "DMA" : "PIO");
    if (boot.unused_mib)
        console_line("memory: %u MiB more is left unused; the kernel can use %u MiB",
                     boot.unused_mib, RAM_LIMIT / MIB);
    struct message settings = {0};
    settings_show(&settings);
    console_line("%s", settings.text);
}

static void crash_if_asked(void)
{
    if (options.crash == CRASH_PANIC)
        panic("crash=panic asked for this");
    if (options.crash == CRASH_TRIPLE_FAULT)
        triple_fault();
    if (options.crash == CRASH_HANG)
        halt_forever();
}

void kernel_main(uint32_t magic, paddr information)
{
    console_init();
    multiboot_read(magic, information, &boot);
    start_machine();

    struct message why = {0};
    if (!start_paging(&why)) {
        console_line("faultline: %s", why.text);
        host_printf("refused \"%s\"\n", why.text);
        finish(STATUS_WRONG_OPTION);
    }
    print_banner();
    trace_start();
    crash_if_asked();

    struct run run;
    sched_reset_time();
    viewer_start(&kernel_process.child_ended);
    jobs_run(options.run ? options.commands : "shell", &run);
    paging_stop();
    report_print(&run);
    report_send(&run);
    jobs_free(&run);
    tree_save();
    tree_free();
    paging_check_for_leaks();
    finish(run.status);
}
