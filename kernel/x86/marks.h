/*
 * Marks: places for gdb's breakpoints, so that it stops only at the events that it has asked for.
 *
 * A stop costs the host some milliseconds, too much to test a condition at every fault. So there is
 * a row of two-byte instructions that do nothing, the "marks": one for each kind, process or page.
 * An event runs only its own mark, so a breakpoint there catches few other events.
 */
#pragma once

/*
 * Runs one of `count` marks, and clobbers `mark`. The word `row` tells gdb where they
 * begin. The other operands are values that gdb must be able to print there.
 *
 * Each row is used in one place. Should the compiler copy that place, the copies share the row.
 */
#define PASS_MARK(row, count, mark, ...)                                            \
    __asm__ volatile(".ifndef " #row "\n"                                           \
                     ".pushsection .rodata\n" #row ": .long 2f\n.popsection\n"      \
                     "jmp 3f\n2: .rept %c1\njmp *%%edx\n.endr\n"                    \
                     ".endif\n"                                                     \
                     "3: mov $1f, %%edx\nadd %0, %0\nadd " #row ", %0\njmp *%0\n1:" \
                     : "+r"(mark)                                                   \
                     : "i"(count), __VA_ARGS__                                      \
                     : "edx", "memory", "cc")
