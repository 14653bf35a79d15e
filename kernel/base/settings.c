#include "kernel/base/settings.h"

struct options options;

/* A few are always worth showing, and the others if the user has set them. */
static bool is_shown(enum option_id id)
{
    if (id == OPTION_compress || id == OPTION_quota)
        return id == OPTION_compress ? options.compress : options.quota;
    return id == OPTION_policy || id == OPTION_frames || id == OPTION_scope ||
           id == OPTION_buffer || id == OPTION_prepage || id == OPTION_load || id == OPTION_disk ||
           (!option_table[id].boot_only && option_given(&options, id));
}

void settings_show(struct message *out)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++)
        if (is_shown(id))
            message_add(out, "%s%s=%s", id == OPTION_policy ? "" : " ", option_table[id].name,
                        option_text(&options, id).text);
}
