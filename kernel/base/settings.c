#include "kernel/base/settings.h"

struct options options;

static bool governs_paging(enum option_id id)
{
    switch (id) {
    case OPTION_policy:
    case OPTION_frames:
    case OPTION_scope:
    case OPTION_buffer:
    case OPTION_prepage:
    case OPTION_load:
    case OPTION_disk:
        return true;
    case OPTION_compress:
        return options.compress;
    case OPTION_quota:
        return options.quota;
    default:
        return !option_table[id].boot_only && option_given(&options, id);
    }
}

void settings_show(struct message *out)
{
    const char *separator = "";
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (governs_paging(id)) {
            message_add(out, "%s%s=", separator, option_table[id].name);
            option_show(&options, id, out);
            separator = " ";
        }
    }
}
