#include "mm/watch/trace.h"

#include "kernel/base/console.h"
#include "kernel/base/host.h"
#include "kernel/base/settings.h"
#include "kernel/storage/archive.h"
#include "mm/core/reverse_map.h"
#include "mm/resident/freed.h"
#include "mm/resident/release.h"
#include "mm/resident/upcalls.h"
#include "mm/space/upcalls.h"
#include "mm/watch/observe.h"

/* The file /.future has one of these for each reference of the recorded run. */
struct forecast {
    page_id id;
    uint32_t next_use;
};

/* Each byte to the host is slow, so a page that is in `recent` is sent as its index there. */
enum { RECENT_PAGES = 64, NEW_PAGE = 0x01, SHORT_FORM = 0x80, SHORT_FORM_WRITE = 0x40 };

bool trace_paused;

static page_id recent[RECENT_PAGES];
static bool has_future;
static uint32_t future_sector, forecasts; /* where that file is, and its length */
static uint32_t position, next_use;

void trace_start(void)
{
    if (observing && options.open && !options.refs)
        console_line(
            "open=%u: not every reference is seen, so counts are close only with %u frames or more",
            options.open, 3 * options.open);
    if (options.trace && options.open)
        host_printf("open %u\n", options.open);
}

bool trace_open_future(const struct object *future, struct message *why)
{
    if (!options_policy(&options)->needs_future)
        return true;
    if (!future)
        return refuse(why,
                      "policy=%s needs the future: `faultline run` records it for a single "
                      "program, and `faultline refs` and `faultline sim` take it from the string",
                      options_policy(&options)->name);
    future_sector = future->archive_sector;
    forecasts = future->archive_size / sizeof(struct forecast);
    has_future = true;
    return true;
}

/*
 * Returns when this page will next be used. If the run has strayed from the recording, we guess as
 * LRU does: the later a page was used, the sooner it will be again. The launcher then records anew.
 */
static uint32_t look_ahead(page_id id)
{
    struct forecast forecast;
    uint32_t at = position++;
    bool known = at < forecasts &&
                 archive_peek(future_sector, at * sizeof forecast, &forecast, sizeof forecast);
    return known && forecast.id == id ? forecast.next_use : NEVER_AGAIN - position;
}

uint32_t page_next_use(void)
{
    return next_use;
}

static void send(page_id id, bool write)
{
    uint32_t place = (id ^ id >> 6 ^ id >> 20) % RECENT_PAGES;
    if (recent[place] != id) {
        recent[place] = id;
        host_byte(NEW_PAGE);
        host_byte((uint8_t)place);
        for (unsigned shift = 0; shift < 32; shift += 8)
            host_byte((uint8_t)(id >> shift));
    }
    host_byte((uint8_t)(SHORT_FORM | (write ? SHORT_FORM_WRITE : 0) | place));
}

bool trace_is_recording(void)
{
    return options.trace && !trace_paused;
}

void trace_note_mapping(const struct fault *fault)
{
    if (!trace_is_recording() || !fault->region || fault->id < page_name(FIRST_OBJECT_NUMBER, 0) ||
        pte_state(fault->pte) != PAGE_UNTOUCHED)
        return;
    const char *part = fault->region->object->name ? "file" : "shared";
    host_printf("mapped [%u,\"%s\",%u]\n", fault->id,
                fault->region->rights & MAY_EXECUTE ? "code" : part, fault->address >> PAGE_SHIFT);
}

void trace_reference(page_id id, bool write)
{
    if (trace_paused)
        return;
    if (options.trace)
        send(id, write);
    if (has_future)
        next_use = look_ahead(id);
}

void trace_page_freed(page_id id)
{
    if (trace_is_recording())
        host_printf("freed %u\n", id);
}

void trace_frame_freed(const struct frame *frame)
{
    trace_page_freed(frame->page.id);
}

/*
 * A trace shows a locked page as freed, so the simulator will count a fault at its next use. The
 * page is evicted, so that the kernel counts one too.
 */
bool trace_evicts_unlocked(struct frame *frame)
{
    if (!options.trace || frame->locks || frame->held)
        return false;
    resident_send_away(frame);
    return true;
}

/* A trace names a private page by its address, so it shows a move as a free and a new page. */
void trace_page_moving(struct space *space, struct pte pte)
{
    if (!options.trace)
        return;
    if (!pte_has_frame(pte) || pte_frame(pte)->state != FRAME_RESIDENT)
        resident_note_freed(space, pte);
    else if (!pte_frame(pte)->object)
        resident_free(pte_frame(pte));
}
