#include "kernel/process/exec.h"

#include "kernel/base/console.h"
#include "kernel/base/settings.h"
#include "kernel/lib/string.h"
#include "kernel/process/elf.h"
#include "kernel/process/upcalls.h"
#include "kernel/x86/instructions.h"
#include "mm/file_io.h"
#include "mm/space/lifetime.h"
#include "mm/space/mmap.h"

static int read_program(struct object *file, struct elf_program *program)
{
    uint8_t *head = kernel_page_alloc();
    if (!head)
        return -ENOMEM;
    bool read = object_peek(file, 0, head) == 0;
    uint32_t size = file->size > UINT32_MAX ? UINT32_MAX : (uint32_t)file->size;
    const char *problem = read ? elf_parse(head, size, program) : NULL;
    kernel_page_free(head);
    if (problem)
        console_line(
            "%s: cannot be run: %s. Build it with: i686-linux-gnu-gcc -static FILE.c -o NAME",
            file->name, problem);
    return !read ? -EIO : problem ? -ENOEXEC : 0;
}

/* The part that is in the file, and then the zeros that follow it (the bss). */
static int map_segment(struct space *space, struct object *file, const struct elf_segment *segment)
{
    uint8_t rights = (segment->flags & ELF_READ ? MAY_READ : 0) |
                     (segment->flags & ELF_WRITE ? MAY_WRITE : 0) |
                     (segment->flags & ELF_EXECUTE ? MAY_EXECUTE : 0);
    bool has_zeros = segment->memory_size > segment->file_size;
    vaddr start = page_down(segment->address);
    vaddr zeros = segment->file_size ? page_up(segment->address + segment->file_size) : start;
    vaddr end = page_up(segment->address + segment->memory_size);
    struct region from_file = {
        .start = start,
        .end = zeros,
        .rights = rights,
        .object = file,
        .first_page = segment->offset / PAGE_SIZE,
        .own_pages = rights & MAY_WRITE || has_zeros,
        .zeros_from = has_zeros ? segment->address + segment->file_size : 0,
    };
    int result = start < zeros ? map_add(space, &from_file) : 0;
    if (result == 0 && zeros < end)
        result = map_add(space, &(struct region){.start = zeros, .end = end, .rights = rights});
    space->heap_start = space->heap_end = max(space->heap_start, end);
    return result;
}

static struct space *create_space(struct object *file, const struct elf_program *program)
{
    struct space *space = space_create(current);
    if (!space)
        return NULL;
    int result = map_add_stack(space);
    for (unsigned i = 0; i < program->segment_count && result == 0; i++)
        result = map_segment(space, file, &program->segments[i]);
    if (result == 0)
        return space;
    space_destroy(space);
    return NULL;
}

static void replace_program(struct space *space, struct object *file)
{
    process_give_up_space();
    process_take_space(current, space);
    object_release(current->program);
    current->program = object_hold(file);
    directory_load(space->directory);
    size_t length = min(strlen(file->name), PROCESS_NAME_MAX);
    memcpy(current->name, file->name, length);
    current->name[length] = '\0';
    files_close_on_exec();
    signals_forget_handlers();
    sample_name_process();
}

/* The keys of the auxiliary vector, which tells the C library about the program and the machine. */
enum { AT_NULL, AT_PHDR = 3, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_ENTRY = 9, AT_UID = 11 };
enum { AT_EUID = 12, AT_GID, AT_EGID, AT_HWCAP = 16, AT_CLKTCK, AT_SECURE = 23, AT_RANDOM = 25 };

/* Stores argc, and then argv and the environment, each ended by NULL. The text is at `strings`. */
static bool store_pointers(vaddr at, const struct arguments *arguments, vaddr strings)
{
    bool stored = copy_to_user(at, &arguments->count, sizeof(uint32_t));
    size_t offset = 0;
    unsigned last = arguments->count + 1 + arguments->environment_count;
    for (unsigned i = 0; i <= last && stored; i++) {
        vaddr pointer = i == arguments->count || i == last ? 0 : strings + offset;
        offset += pointer ? strlen(arguments->text + offset) + 1 : 0;
        stored = copy_to_user(at + (1 + i) * sizeof pointer, &pointer, sizeof pointer);
    }
    return stored;
}

/*
 * The first stack, as the System V ABI lays it out. From the stack pointer up: argc, argv, the
 * environment, the auxiliary vector, and the strings. Returns the stack pointer, or 0 on a failure.
 */
static vaddr build_stack(const struct arguments *arguments, const struct elf_program *program)
{
    uint32_t random[4];
    uint32_t generator = options.seed;
    for (size_t i = 0; i < COUNT_OF(random); i++)
        random[i] = random_next(&generator);
    vaddr strings = USER_TOP - arguments->size;
    vaddr random_at = strings - sizeof random;
    const uint32_t vector[][2] = {
        {AT_PHDR, program->headers_address},
        {AT_PHENT, sizeof(struct elf_segment)},
        {AT_PHNUM, program->header_count},
        {AT_PAGESZ, PAGE_SIZE},
        {AT_ENTRY, program->entry},
        {AT_UID, 0},
        {AT_EUID, 0},
        {AT_GID, 0},
        {AT_EGID, 0},
        {AT_HWCAP, cpu_features()},
        {AT_CLKTCK, TICKS_PER_SECOND},
        {AT_SECURE, 0},
        {AT_RANDOM, random_at},
        {AT_NULL, 0},
    };
    size_t pointers_size = (3 + arguments->count + arguments->environment_count) * sizeof(vaddr);
    vaddr stack_pointer = (random_at - sizeof vector - pointers_size) & ~15U;
    bool built = copy_to_user(strings, arguments->text, arguments->size) &&
                 copy_to_user(random_at, random, sizeof random) &&
                 store_pointers(stack_pointer, arguments, strings) &&
                 copy_to_user(stack_pointer + pointers_size, vector, sizeof vector);
    return built ? stack_pointer : 0;
}

int exec_program(struct object *file, const struct arguments *arguments)
{
    struct elf_program program;
    int result = read_program(file, &program);
    if (result < 0)
        return result;
    struct space *space = create_space(file, &program);
    if (!space)
        return -ENOMEM;

    replace_program(space, file);
    vaddr stack_pointer = build_stack(arguments, &program);
    if (!stack_pointer)
        task_kill(current, SIGKILL); /* there is no old program to go back to */
    context_start_program(&current->context, program.entry, stack_pointer);
    return 0;
}
