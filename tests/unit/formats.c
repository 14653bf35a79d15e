/* The headers of archives and programs. */
#include "tests/unit/unit.h"

#include "kernel/process/elf.h"
#include "kernel/storage/ustar.h"

static uint8_t block[USTAR_BLOCK];

static void make_header(const char *prefix, const char *name, const char *size)
{
    memset(block, 0, sizeof block);
    memcpy(block, name, strnlen(name, 100));
    memcpy(block + 124, size, strnlen(size, 12));
    memcpy(block + 345, prefix, strnlen(prefix, 155));
    memcpy(block + 257, "ustar", 6);
    memset(block + 148, ' ', 8);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof block; i++)
        sum += block[i];
    snprintf((char *)block + 148, 7, "%06o", sum & 0777777);
}

TEST(ustar_names_and_sizes)
{
    struct ustar_entry entry;
    make_header("./bin", "ls", "00000001750");
    CHECK(!ustar_parse(block, &entry) && entry.type == USTAR_FILE && entry.size == 1000);
    CHECK(!strcmp(entry.name, "bin/ls"));

    char full[156] = "";
    memset(full, 'x', 155);
    make_header(full, full, "  17 ");
    CHECK(!ustar_parse(block, &entry) && strlen(entry.name) == 256 && entry.size == 15);

    memset(block, 0, sizeof block);
    CHECK(!ustar_parse(block, &entry) && entry.type == USTAR_END);
}

TEST(ustar_damage_is_named)
{
    struct ustar_entry entry;
    const char *sizes[] = {"77777777777", "19", ""};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        make_header("", "a", sizes[i]);
        CHECK(strstr(ustar_parse(block, &entry), "size"));
    }
    make_header("", "a", "1");
    block[3] ^= 1;
    CHECK(strstr(ustar_parse(block, &entry), "checksum"));
}

enum { ENTRY = 6, HEADERS = 7, OFFSET = 14, ADDRESS = 15, FILE_SIZE = 17, MEMORY_SIZE = 18 };

/* Parses a program of one segment and 200 bytes, with one word changed. */
static const char *parse_with(int word, uint32_t value, struct elf_program *program)
{
    uint32_t image[50] = {
        0x464c457f,    0x010101, 0, 0, 0x00030002, 1,          0x08048060, 52,  0,    0,
        32 << 16 | 52, 1,        0, 1, 0,          0x08048000, 0,          200, 9000, 6};
    image[word] = value;
    return elf_parse((const uint8_t *)image, sizeof image, program);
}

TEST(elf_segment_is_read)
{
    struct elf_program program;
    CHECK(!parse_with(ENTRY, 0x08048070, &program) && program.entry == 0x08048070);
    CHECK(program.segment_count == 1 && program.headers_address == 0x08048034);
    CHECK(program.segments[0].memory_size == 9000 && program.segments[0].flags & ELF_WRITE);
}

TEST(elf_damage_is_named)
{
    static const struct {
        int word;
        uint32_t value;
        const char *cause;
    } damages[] = {
        {ENTRY, 0x1000, "entry point"},    {HEADERS, 0xffffffe0, "truncated"},
        {OFFSET, 0xfffff000, "truncated"}, {FILE_SIZE, 201, "truncated"},
        {ADDRESS, 0x08048001, "damaged"},  {MEMORY_SIZE, 199, "damaged"},
        {ADDRESS, 0, "outside"},           {MEMORY_SIZE, 0xffff0000, "outside"},
    };
    struct elf_program program;
    for (size_t i = 0; i < COUNT_OF(damages); i++)
        CHECK(strstr(parse_with(damages[i].word, damages[i].value, &program), damages[i].cause));
}
