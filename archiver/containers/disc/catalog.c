#include "archiver/containers/disc/catalog.h"

/* A small record in a deep folder makes a long path, and one with interleaving many extents. No
 * real disc comes near this much memory for them. */
enum { BASE_ALLOWANCE = 64 << 20, ALLOWANCE_PER_FILE = 1024 };

/* Names keep their bytes, unless they are not UTF-8 and the user has said what they are. */
static bool decode(disc_image *image, span *text, failure *why)
{
    if (image->names.chosen.name == NULL || span_is_utf8(*text))
        return true;
    if (!name_decoder_run(&image->names, *text, text, why))
        return false;
    text->data = (uint8_t *)arena_text(&image->pool, (const char *)text->data, text->size, why);
    return text->data != NULL;
}

static bool copy_entry(disc_image *image, entry *to, entry from, failure *why)
{
    span name = span_of_name(&from);
    if (!decode(image, &name, why))
        return false;
    from.name = (const char *)name.data;
    from.name_length = (uint32_t)name.size;
    if (from.type == ENTRY_SYMLINK) {
        span target = span_of_text(from.link_target);
        if (!decode(image, &target, why))
            return false;
        from.link_target = (const char *)target.data;
        from.size = target.size;
    }
    return entry_copy(to, &from, &image->pool, why);
}

bool catalog_add(catalog *self, disc_image *image, const entry *described,
                 const iso_content *content, failure *why)
{
    const size_t extents_size = content->extent_count * sizeof(disc_extent);
    image->pool_size += described->name_length + extents_size +
                        (described->type == ENTRY_SYMLINK ? described->size : 0);
    if (image->pool_size > BASE_ALLOWANCE + ++image->file_count * ALLOWANCE_PER_FILE)
        return fail(why, FAILURE_REFUSED,
                    "its list of files would take an absurd amount of memory");
    disc_file file = {.content = *content, .number = (size_t)image->file_count};
    if (extents_size > 0) {
        file.content.extents = arena_copy(&image->pool, content->extents, extents_size, why);
        if (file.content.extents == NULL)
            return false;
    }
    return copy_entry(image, &file.entry, *described, why) && array_push(&self->files, file, why);
}

void catalog_note_flaw(catalog *self, const failure *flaw)
{
    if (self->flaw_count++ == 0)
        self->flaw = *flaw;
}

static int compare_places(const void *first, const void *second)
{
    const disc_file *a = first;
    const disc_file *b = second;
    int order = order_of(a->entry.type != ENTRY_DIRECTORY, b->entry.type != ENTRY_DIRECTORY);
    order = order != 0 ? order : order_of(a->content.address, b->content.address);
    order = order != 0 ? order : order_of(b->content.encoding, a->content.encoding);
    return order != 0 ? order : order_of(a->number, b->number);
}

static bool have_same_owner(const metadata *a, const metadata *b)
{
    return a == NULL || b == NULL ? a == b : a->user_id == b->user_id && a->group_id == b->group_id;
}

/* An empty file has no extents, and so is never a link. */
static bool have_same_extents(const iso_content *a, const iso_content *b)
{
    return a->place == ISO_IN_IMAGE && b->place == ISO_IN_IMAGE && a->address != 0 &&
           a->extent_count == b->extent_count &&
           memcmp(a->extents, b->extents, a->extent_count * sizeof(disc_extent)) == 0;
}

/* A writer that stores equal files once gives them one extent too, so the attributes must agree.
 * The encodings need not: libarchive marks only one name of a file as zisofs, which is sorted
 * first. */
static bool is_same_file(const disc_file *a, const disc_file *b)
{
    return have_same_extents(&a->content, &b->content) && a->entry.mode == b->entry.mode &&
           a->entry.mtime == b->entry.mtime &&
           have_same_owner(a->entry.metadata, b->entry.metadata);
}

void catalog_arrange(catalog *self)
{
    if (self->files.count == 0)
        return;
    qsort(self->files.items, self->files.count, sizeof(disc_file), compare_places);
    if (self->shares_equal_content)
        return;
    const disc_file *original = NULL;
    FOR_EACH (file, &self->files) {
        if (original == NULL || !is_same_file(original, file)) {
            original = file;
            continue;
        }
        file->entry.type = ENTRY_HARDLINK;
        file->entry.link_target = original->entry.name;
        file->entry.size = 0;
    }
}

bool catalog_is_cut_short(const catalog *self, const disc_image *image)
{
    FOR_EACH (file, &self->files) {
        for (size_t i = 0; i < file->content.extent_count; i++) {
            const disc_extent extent = file->content.extents[i];
            if (extent.offset != DISC_HOLE && extent.offset + extent.size > image->size)
                return true;
        }
    }
    return false;
}
