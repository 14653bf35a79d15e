/* Linked with each program that the page compiles. */
#include <stdint.h>
#include <stdlib.h>

int main(int argc, char **argv, char **environment);

/*
 * The C library's start-up code calls this in place of main(). What exit() does after main() has
 * returned then belongs to this call, and not to the last line of the user's that called the
 * library.
 */
int faultline_main(int argc, char **argv, char **environment)
{
    exit(main(argc, argv, environment));
}

/* Room for the stubs that src/compiler/executable.ts puts between the program and the library. */
__asm__(".text\n.globl faultline_stubs\nfaultline_stubs: .fill 1500, 1, 0xcc\n"
        ".globl faultline_stubs_end\nfaultline_stubs_end: int3\n");

/* musl was compiled by gcc, and expects these of its run-time library. */
/* NOLINTBEGIN: the names are gcc's */
int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *remainder)
{
    *remainder = dividend % divisor;
    return dividend / divisor;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *remainder)
{
    *remainder = dividend % divisor;
    return dividend / divisor;
}
/* NOLINTEND */
