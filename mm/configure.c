#include "mm/configure.h"

#include "kernel/lib/words.h"
#include "mm/core/swap.h"
#include "mm/io/buffer.h"
#include "mm/io/compressor.h"
#include "mm/resident/progress.h"
#include "mm/resident/sets.h"
#include "mm/resident/shrink.h"
#include "mm/watch/observe.h"
#include "mm/watch/refs.h"

bool configure_at_boot(char *command_line, struct message *why)
{
    if (!options_parse(&options, command_line, why) ||
        !options_resolve(&options, frames_on_offer(), why))
        return false;
    refs_prepare();
    frames_set_budget(options.frames); /* now, before the list of files uses up the frames */
    return true;
}

bool configure_pools(const struct options *wanted, struct message *why)
{
    return sets_rebuild(wanted) ||
           refuse(why, "there is too little kernel memory for policy=%s with frames=%u",
                  options_policy(wanted)->name, wanted->frames);
}

static bool needs_fresh_pools(const struct options *wanted)
{
    return wanted->policy != options.policy || wanted->frames != options.frames ||
           wanted->scope != options.scope || wanted->quota != options.quota ||
           wanted->seed != options.seed;
}

/* Makes `wanted` the options. If it fails, they are as they were. */
static bool change_to(const struct options *wanted, struct message *why)
{
    if (options_policy(wanted)->needs_future && wanted->policy != options.policy)
        return refuse(why, "policy=%s needs the future, and nobody knows that of a running system",
                      options_policy(wanted)->name);
    if (wanted->frames < options.frames &&
        frames_in[FRAME_COMPRESSED] > wanted->frames / 2 + swap_slots_free())
        return refuse(why, "compressed pages fill %u frames, and swap has no room for them",
                      frames_in[FRAME_COMPRESSED]);
    if (!machine_tlb_configure(wanted, why))
        return false;
    progress_release_pages();
    sets_adjust(wanted);
    /* The kernel's share must cover the new policy's memory both before and after the change. */
    frames_set_budget(max(options.frames, wanted->frames));
    bool done = !needs_fresh_pools(wanted) || configure_pools(wanted, why);
    if (done)
        options = *wanted;
    sets_adjust(&options);
    frames_set_budget(options.frames);
    if (!done) {
        machine_tlb_configure(&options, why);
        return false;
    }

    observe_configure();
    if (!options.buffer)
        buffer_drain();
    compressor_make_room();
    buffer_frames_changed();
    shrink_to_budget(current->space); /* there may be fewer frames than before */
    return true;
}

/* Defaults are worked out afresh, so they follow a new policy or a new number of frames. */
bool configure_running(char *line, struct message *why)
{
    struct options wanted = options;
    struct words words = {.rest = line, .quotes = "\""};
    for (const char *setting; (setting = words_next(&words));) {
        enum option_id id = option_named_by(setting);
        if (id < OPTION_COUNT && option_table[id].boot_only)
            return refuse(why, "%s can be set only at boot", setting);
        if (!options_set(&wanted, setting, why))
            return false;
    }
    return options_resolve(&wanted, max(frames_on_offer(), options.frames), why) &&
           change_to(&wanted, why);
}
