#include "kernel/process/exec.h"

#include "kernel/base/console.h"
#include "kernel/lib/string.h"
#include "kernel/process/elf.h"
#include "kernel/process/process.h"
#include "kernel/process/stack.h"
#include "kernel/process/upcalls.h"
#include "mm/core/frame.h"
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
    uint8_t rights = (segment->readable ? MAY_READ : 0) | (segment->writable ? MAY_WRITE : 0) |
                     (segment->executable ? MAY_EXECUTE : 0);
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
        .own_pages = segment->writable || has_zeros,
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

static void exec_switch(struct space *space, struct object *file)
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

int exec_program(struct object *file, const struct arguments *arguments)
{
    struct elf_program program;
    int result = read_program(file, &program);
    if (result < 0)
        return result;
    struct space *space = create_space(file, &program);
    if (!space)
        return -ENOMEM;

    exec_switch(space, file);
    vaddr stack_pointer = stack_build(arguments, &program);
    if (!stack_pointer)
        task_kill(current, SIGKILL); /* there is no old program to go back to */
    context_start_program(&current->context, program.entry, stack_pointer);
    return 0;
}
