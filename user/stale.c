/*
 * stale: has the kernel change a page-table entry with no flush, and shows that the processor's own
 * TLB still leads to the old frame. mm/watch/stale.c makes the experiment.
 */
#include "user/lib/runtime.h"

static void show(const char *when, struct stale_look look)
{
    print("%-28s the table says frame %u, and a read gets frame %u%s\n", when, look.in_table,
          look.read_from, look.in_table == look.read_from ? "" : ": STALE");
}

int main(int argc, char **argv)
{
    (void)argv;
    struct stale_story story;
    if (argc != 1)
        usage("");
    if (syscall(SYS_stale_entry, &story) < 0)
        fail("the kernel has no memory for the experiment");
    print("The page at 0x%08x:\n", story.address);
    show("at first,", story.before);
    show("with its entry changed,", story.changed);
    show("after a flush (invlpg),", story.flushed);
    if (story.changed.in_table == story.changed.read_from)
        print("This processor had dropped the old entry by itself, as any processor may.\n");
    return 0;
}
