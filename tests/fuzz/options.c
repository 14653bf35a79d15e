/* Any command line is refused with a reason, or gives options that read back as they are shown. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/base/options.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_read_back(const struct options *options)
{
    for (enum option_id id = 0; id < OPTION_COUNT; id++) {
        if (!option_given(options, id) || option_table[id].syntax.type == IS_TEXT)
            continue;
        struct message setting = {0};
        struct message why = {0};
        struct options again = {0};
        message_add(&setting, "%s=%s", option_table[id].name, option_text(options, id).text);
        size_t offset = option_table[id].offset;
        bool accepted = options_set(&again, setting.text, &why);
        assert(accepted);
        assert(!memcmp((char *)&again + offset, (const char *)options + offset, sizeof(uint32_t)));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = strndup((const char *)data, size);
    struct options options = {0};
    struct message why = {0};
    if (options_parse(&options, line, &why) && options_resolve(&options, 5000, &why)) {
        assert(options.buffer < options.frames && options.frames <= 5000);
        assert(options.quota <= options.frames && options.tick && options.pff_grow);
        check_read_back(&options);
    } else {
        assert(why.length > 0);
    }
    free(line);
    return 0;
}
