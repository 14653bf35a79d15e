#include "mm/resident/shrink.h"

#include "mm/io/buffer.h"
#include "mm/resident/reclaim.h"

static unsigned shrinkers;

void shrink_to_budget(struct space *space)
{
    shrinkers++;
    reclaim_frames(space, 0);
    shrinkers--;
    buffer_keep_within_budget();
}

bool shrink_is_under_way(void)
{
    return shrinkers && buffer_ready() < 0;
}
