/* The pairing goes in rounds, each for the files that are still single. It goes by name; then by
 * the address of the data, since sides spell names differently; and last by the content itself, for
 * files that are empty or were stored once for each side. */
#include "archiver/containers/disc/merge.h"

#include "formats/base/memory_io.h"

#include <strings.h>

/* Joliet allows this many characters in a name, and none of these. genisoimage keeps to the same
 * rules in UDF. */
enum { JOLIET_NAME_LENGTH = 64 };
#define JOLIET_FORBIDDEN "*:;?\\"

typedef struct merger {
    catalog *known;
    catalog *other;
    disc_image *image;
} merger;

typedef struct pairing_round {
    int (*compare)(const disc_file *a, const disc_file *b);
    /* Whether a known file takes part; NULL if all do. */
    bool (*is_candidate)(const merger *self, const disc_file *known);
    /* Decides on two files that compare as equal. */
    bool (*pair)(merger *self, disc_file *known, const disc_file *other);
} pairing_round;

static bool sum_content(disc_image *image, const iso_content *content, uint32_t *crc32)
{
    crc32_sink sums = crc32_sink_to(&null_sink);
    failure ignored;
    /* Only in a hostile image do the files' separate copies add up to more than the whole. */
    if (content->stored_size > ISO_TREE_COUNT * image->size - image->compared)
        return false;
    image->compared += content->stored_size;
    const bool ok = disc_extents_pour(image->bytes, content->extents, content->extent_count,
                                      &sums.sink, &ignored);
    *crc32 = sums.crc32;
    return ok;
}

static bool have_same_content(merger *self, disc_file *known, const disc_file *other)
{
    uint32_t sums[2];
    return known->content.stored_size == other->content.stored_size &&
           sum_content(self->image, &known->content, &sums[0]) &&
           sum_content(self->image, &other->content, &sums[1]) && sums[0] == sums[1];
}

/* For a file of 4 GiB or more, genisoimage gives the true size only on the UDF side. */
static bool share_data(merger *self, disc_file *known, const disc_file *other)
{
    (void)self;
    if (known->content.address == 0 || known->content.address != other->content.address)
        return false;
    if (other->content.stored_size > max_u64(known->content.stored_size, UINT32_MAX) &&
        known->content.encoding == ISO_AS_IS) {
        known->content = other->content;
        known->entry.size = other->entry.size;
    }
    return true;
}

static bool are_alike(merger *self, disc_file *known, const disc_file *other)
{
    return share_data(self, known, other) || have_same_content(self, known, other);
}

static bool note_clash(merger *self, disc_file *known, const disc_file *other)
{
    failure clash;
    failure_set(&clash, FAILURE_UNSUPPORTED,
                "the image's %s side has a different file of this name, which was not read",
                self->other->side);
    failure_prefix(&clash, known->entry.name);
    if (other->content.stored_size > 0)
        catalog_note_flaw(self->known, &clash);
    return true;
}

/* All empty files have the same content. So one that is hidden from the other side must not take
 * part, nor a link that this side leaves out, or it would stand for an empty file that is new. */
static bool may_be_respelled(const merger *self, const disc_file *known)
{
    const entry *named = &known->entry;
    const spelling kind = self->other->spelling;
    const bool is_ordinary = named->type == ENTRY_FILE || named->type == ENTRY_DIRECTORY;
    if (kind == SPELLS_SHORT || (kind == SPELLS_LOOSELY && is_ordinary) ||
        !text_is_ascii(named->name, named->name_length) ||
        strpbrk(named->name, JOLIET_FORBIDDEN) != NULL)
        return true;
    for (const char *part = named->name; *part != '\0'; part += *part == '/') {
        const size_t length = strcspn(part, "/");
        if (length > JOLIET_NAME_LENGTH)
            return true;
        part += length;
    }
    return false;
}

static int compare_names(const disc_file *a, const disc_file *b)
{
    return strcmp(a->entry.name, b->entry.name);
}

static int compare_addresses(const disc_file *a, const disc_file *b)
{
    return order_of(a->content.address, b->content.address);
}

static int compare_sizes(const disc_file *a, const disc_file *b)
{
    const int order = order_of(a->entry.type == ENTRY_DIRECTORY, b->entry.type == ENTRY_DIRECTORY);
    return order != 0 ? order : order_of(a->content.stored_size, b->content.stored_size);
}

/* Puts the single files first. */
static int compare_for_round(const void *first, const void *second, void *context)
{
    const disc_file *a = first;
    const disc_file *b = second;
    int order = order_of(a->is_paired, b->is_paired);
    if (order == 0 && !a->is_paired)
        order = ((const pairing_round *)context)->compare(a, b);
    return order != 0 ? order : order_of(a->number, b->number);
}

/* Returns the end of the single files. */
static disc_file *sort_for_round(catalog *side, pairing_round *round)
{
    disc_file *files = side->files.items;
    qsort_r(files, side->files.count, sizeof *files, compare_for_round, round);
    return files + PARTITION_POINT(i, 0, side->files.count, !files[i].is_paired);
}

static void run_round(merger *self, pairing_round round)
{
    const disc_file *const known_end = sort_for_round(self->known, &round);
    const disc_file *const other_end = sort_for_round(self->other, &round);
    disc_file *known = self->known->files.items;
    for (disc_file *other = self->other->files.items; known < known_end && other < other_end;) {
        const bool takes_part = round.is_candidate == NULL || round.is_candidate(self, known);
        const int order = takes_part ? round.compare(known, other) : -1;
        if (order == 0)
            known->is_paired = other->is_paired = round.pair(self, known, other);
        known += order <= 0;
        other += order >= 0;
    }
}

/* What a writer adds for the sake of one side, and is none of the disc's files. */
static bool is_apparatus(const merger *self, const disc_file *file)
{
    const char *name = file->entry.name;
    const bool has_short_names = self->other->spelling == SPELLS_SHORT;
    if (file->entry.type == ENTRY_DIRECTORY)
        return has_short_names || strcmp(name, ".") == 0 ||
               strcasecmp(name + (*name == '.'), "rr_moved") == 0;
    /* The ISO side of a UDF disc may be its root and a note that the reader needs UDF. */
    if (has_short_names && self->other->files.count == 2 && strcasecmp(name, "README.TXT") == 0)
        return true;
    const char *slash = strrchr(name, '/');
    const char *leaf = slash != NULL ? slash + 1 : name;
    /* On the UDF side, genisoimage lists the boot catalog as an empty file. */
    const bool is_boot_catalog = file->content.stored_size > 0
                                     ? file->content.address == self->image->boot_catalog
                                     : span_has_at(span_of_text(leaf), 0, "boot.cat");
    return (is_boot_catalog && self->image->boot_catalog != 0) || strcmp(leaf, "TRANS.TBL") == 0;
}

static void unpair_all(catalog *side)
{
    FOR_EACH (file, &side->files)
        file->is_paired = false;
}

bool catalog_merge(catalog *known, catalog *other, disc_image *image, failure *why)
{
    merger self = {known, other, image};
    const bool is_damaged = known->has_links && failure_is_damage(&known->flaw);
    if (!array_reserve(&known->files, 1, why) || !array_reserve(&other->files, 1, why))
        return false;
    unpair_all(known);
    FOR_EACH (file, &other->files)
        file->is_paired = is_apparatus(&self, file);
    run_round(&self, (pairing_round){compare_names, NULL, are_alike});
    run_round(&self, (pairing_round){compare_addresses, NULL, share_data});
    run_round(&self, (pairing_round){compare_sizes, may_be_respelled, have_same_content});
    /* What is left is new, but its name may be taken. */
    unpair_all(known);
    run_round(&self, (pairing_round){compare_names, NULL, note_clash});
    FOR_EACH (file, &other->files) {
        /* Where a link was lost, the empty file that stands for it would only mislead. */
        const bool is_doubtful =
            is_damaged && file->entry.type == ENTRY_FILE && file->entry.size == 0;
        if (!file->is_paired && !is_doubtful && !array_push(&known->files, *file, why))
            return false;
    }
    return true;
}
