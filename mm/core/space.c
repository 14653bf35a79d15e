#include "mm/core/space.h"

struct link all_spaces = LIST_INIT(all_spaces);

uint32_t space_next_number(void)
{
    static uint32_t created;
    return created++ % (FIRST_OBJECT_NUMBER - 1) + 1;
}
