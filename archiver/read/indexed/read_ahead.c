#include "archiver/read/indexed/read_ahead.h"

#include "archiver/pipeline/interrupt.h"
#include "archiver/read/indexed/content_reader.h"

#include <signal.h>
#include <stdlib.h>

enum {
    /* So many reads from one page mean that its reader is going through many files. */
    BULK_READS = 32,
    AHEAD_BYTES = 4 << 20,
    /* To wake a thread costs about as much as to decode a small file, so work comes in batches. */
    BATCH_BYTES = 512 << 10,
    BATCH_PAGES = AHEAD_PAGES / 2,
    /* What is read ahead must not push out what is being read. */
    CACHE_SHARE = 4
};

/* Whether nobody has the page or is getting it. Of a whole unit that was loaded before, only bytes
 * that are announced and not retained count as missing. */
static bool is_missing(const decoded_pages *pages, page_id id)
{
    const cached_page *known = cache_find(&pages->cache, id);
    const retained_unit *unit = &pages->retained.units[id.unit];
    return known == NULL || (!known->is_loaded && known->pins == 0 && unit->size == 0 &&
                             (!known->was_loaded || unit->wanted_count > 0 ||
                              pages->map->units.items[id.unit].kind != UNIT_WHOLE));
}

static void *run_thread(void *argument)
{
    read_ahead *self = argument;
    decoded_pages *pages = self->pages;
    pthread_mutex_lock(&pages->lock);
    while (!pages->is_stopping) {
        if (self->taken == self->queued || self->is_paused) {
            pthread_cond_wait(&self->has_work, &pages->lock);
            continue;
        }
        const page_id id = self->queue[self->taken++];
        if (!is_missing(pages, id))
            continue;
        self->busy++;
        pthread_mutex_unlock(&pages->lock);
        failure ignored;
        cached_page *next = pages_pin(pages, id, &ignored);
        if (next != NULL) {
            load_any_page(pages, next, &ignored);
            pages_unpin(pages, next, false);
        }
        pthread_mutex_lock(&pages->lock);
        if (--self->busy == 0 && self->is_paused)
            pthread_cond_broadcast(&pages->changed);
    }
    pthread_mutex_unlock(&pages->lock);
    return NULL;
}

void read_ahead_start(read_ahead *self, decoded_pages *pages)
{
    *self = (read_ahead){.pages = pages,
                         .has_work = PTHREAD_COND_INITIALIZER,
                         .threads = calloc(pages->plan.threads, sizeof(pthread_t))};
    /* The signals that end a mount have to wake the thread that waits for its end. */
    sigset_t ending;
    sigset_t usual;
    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    sigaddset(&ending, SIGHUP);
    sigaddset(&ending, SIGQUIT);
    pthread_sigmask(SIG_BLOCK, &ending, &usual);
    for (unsigned i = 0;
         self->threads != NULL && pages->plan.threads > 1 && i < pages->plan.threads; i++) {
        interrupt_add_thread();
        self->thread_count +=
            pthread_create(&self->threads[self->thread_count], NULL, run_thread, self) == 0;
    }
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
}

/* Moves `id` to the unit that a reader has announced next, or else to the archive's next page. */
static bool step_forward(const decoded_pages *pages, page_id *id)
{
    const content_map *map = pages->map;
    const retained_unit *wanted = &pages->retained.units[id->unit];
    if (wanted->wanted_count > 0 && wanted->next != NO_UNIT) {
        id->unit = wanted->next;
        return true;
    }
    if (id->number < last_page_number(&map->units.items[id->unit])) {
        id->number++;
        return true;
    }
    for (*id = (page_id){id->unit + 1, 0}; id->unit < map->units.count; id->unit++) {
        if (map->units.items[id->unit].size > 0)
            return true;
    }
    return false;
}

static bool follows_a_read(const decoded_pages *pages, page_id id)
{
    while (id.number == 0 && id.unit > 0) {
        const content_unit *before = &pages->map->units.items[--id.unit];
        id.number = before->size > 0 ? last_page_number(before) + 1 : 0;
    }
    const cached_page *previous =
        id.number > 0 ? cache_find(&pages->cache, (page_id){id.unit, id.number - 1}) : NULL;
    return previous != NULL && previous->reads > 0;
}

/* Replaces the queue with the pages after `id` that are missing. */
static void plan_from(read_ahead *self, page_id id)
{
    const decoded_pages *pages = self->pages;
    page_id missing[AHEAD_PAGES];
    size_t count = 0;
    uint64_t missing_bytes = 0;
    uint64_t bytes = 0;
    self->planned_at = self->batch_end = id.unit;
    for (size_t seen = 0;
         seen < AHEAD_PAGES && (bytes < AHEAD_BYTES || seen < pages->plan.threads) &&
         step_forward(pages, &id);
         seen++) {
        const uint64_t size = page_size(&pages->map->units.items[id.unit], id.number);
        if ((bytes += size) > pages->plan.cache_size / CACHE_SHARE)
            break;
        if (seen < BATCH_PAGES && bytes < BATCH_BYTES)
            self->batch_end = id.unit;
        if (is_missing(pages, id)) {
            missing[count++] = id;
            missing_bytes += size;
        }
    }
    if (count == 0)
        return;
    memcpy(self->queue, missing, count * sizeof *missing);
    self->taken = 0;
    self->queued = count;
    if (missing_bytes / count >= BATCH_BYTES)
        pthread_cond_broadcast(&self->has_work);
    else
        pthread_cond_signal(&self->has_work);
}

void read_ahead_note(void *context, page_id id)
{
    read_ahead *self = context;
    decoded_pages *pages = self->pages;
    if (self->thread_count == 0)
        return;
    failure ignored;
    pthread_mutex_lock(&pages->lock);
    cached_page *wanted = cache_record(&pages->cache, id, &ignored);
    const bool is_announced = pages->retained.units[id.unit].wanted_count > 0;
    const unsigned reads = wanted != NULL ? ++wanted->reads : 0;
    const bool is_planned = self->planned_at < id.unit && id.unit < self->batch_end;
    if (!is_planned &&
        (reads == BULK_READS || (reads == 1 && (is_announced || follows_a_read(pages, id)))))
        plan_from(self, id);
    pthread_mutex_unlock(&pages->lock);
}

void read_ahead_pause(read_ahead *self)
{
    pthread_mutex_lock(&self->pages->lock);
    self->is_paused = true;
    while (self->busy > 0)
        pthread_cond_wait(&self->pages->changed, &self->pages->lock);
    pthread_mutex_unlock(&self->pages->lock);
}

void read_ahead_resume(read_ahead *self)
{
    pthread_mutex_lock(&self->pages->lock);
    self->is_paused = false;
    pthread_cond_broadcast(&self->has_work);
    pthread_mutex_unlock(&self->pages->lock);
}

void read_ahead_stop(read_ahead *self)
{
    if (self->pages == NULL)
        return;
    pthread_mutex_lock(&self->pages->lock);
    self->pages->is_stopping = true;
    pthread_cond_broadcast(&self->has_work);
    pthread_mutex_unlock(&self->pages->lock);
    for (unsigned i = 0; i < self->thread_count; i++)
        pthread_join(self->threads[i], NULL);
    free(self->threads);
}
