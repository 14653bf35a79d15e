/*
 * cc program|policy: TinyCC, as a program for the guest. It compiles /program.c into a static
 * program, or /policy.c into an object file, and leaves that in /out. Debian's own tcc cannot be
 * used, since it is linked dynamically.
 */
#include <libtcc.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static void print_message(void *unused, const char *message)
{
    (void)unused;
    puts(message);
}

int main(int argc, char **argv)
{
    /* In the order of linking. libtcc1.a is the compiler's own run-time library. */
    static const char *const program[] = {
        "/cc/lib/crt1.o", "/cc/lib/crti.o",    "/cc/start.c",    "program.c",
        "/cc/lib/libc.a", "/cc/lib/libtcc1.a", "/cc/lib/crtn.o", NULL};
    static const char *const policy[] = {"policy.c", "/cc/lib/libtcc1.a", NULL};
    bool is_policy = argc > 1 && strcmp(argv[1], "policy") == 0;

    TCCState *tcc = tcc_new();
    tcc_set_error_func(tcc, NULL, print_message);
    tcc_set_options(tcc, "-g -Wall -std=c11 -static -nostdinc -nostdlib -fno-common");
    if (is_policy)
        tcc_set_options(tcc, "-I/cc/faultline -include /cc/policy_prelude.h");
    /* TinyCC notes a line only at an expression, and an endless for (;;) may have none. */
    tcc_define_symbol(tcc, "for", "if (0); else for");
    tcc_add_sysinclude_path(tcc, "/cc/include");
    tcc_set_output_type(tcc, is_policy ? TCC_OUTPUT_OBJ : TCC_OUTPUT_EXE);
    for (const char *const *file = is_policy ? policy : program; *file; file++)
        if (tcc_add_file(tcc, *file) < 0)
            return 1;
    return tcc_output_file(tcc, "/out") < 0;
}
