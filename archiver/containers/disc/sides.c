#include "archiver/containers/disc/sides.h"

#include "archiver/containers/disc/merge.h"
#include "formats/iso/session.h"
#include "formats/iso/walk.h"
#include "formats/udf/walk.h"

#include <inttypes.h>

/* In order of preference. */
typedef enum side { SIDE_ROCK_RIDGE, SIDE_UDF, SIDE_JOLIET, SIDE_ENHANCED, SIDE_PLAIN } side;
enum { SIDE_COUNT = SIDE_PLAIN + 1 };

/* Finding a flaw can be slow, so a tree with this many is given up. */
enum { MAX_FLAWS = 1000 };

typedef struct survey {
    disc_image *image;
    report *log;
    iso_volume disc; /* of the newest session; or zeroed */
    catalog sides[SIDE_COUNT];
} survey;

/* A fault of the image is a flaw of one side. Any other ends the reading. */
static bool tolerate(catalog *files, const failure *why)
{
    catalog_note_flaw(files, why);
    return why->kind != FAILURE_SYSTEM && why->kind != FAILURE_NO_MEMORY;
}

static bool list_tree(catalog *files, disc_image *image, iso_walk *walk, failure *why)
{
    for (const iso_file *next = &walk->file; next != NULL;) {
        if (!catalog_add(files, image, &next->entry, &next->content, why))
            return tolerate(files, why);
        while (!iso_walk_next(walk, &next, why)) {
            if (!tolerate(files, why))
                return false;
            if (why->kind == FAILURE_DAMAGED && files->flaw_count > MAX_FLAWS)
                return true;
        }
    }
    return true;
}

static bool read_tree(survey *self, iso_tree tree, side kind, failure *why)
{
    if (!self->disc.has_tree[tree])
        return true;
    iso_walk walk;
    const bool is_started = iso_walk_start(&walk, &self->disc, tree, why);
    if (walk.has_rock_ridge && self->sides[SIDE_ROCK_RIDGE].files.count == 0)
        kind = SIDE_ROCK_RIDGE;
    catalog *files = &self->sides[kind];
    const bool ok = is_started ? list_tree(files, self->image, &walk, why) : tolerate(files, why);
    iso_walk_free(&walk);
    return ok;
}

static bool read_iso(survey *self, failure *why)
{
    iso_volume *disc = &self->disc;
    if (!iso_find_newest_session(disc, self->image->bytes, self->image->size, why)) {
        *disc = (iso_volume){0};
        return tolerate(&self->sides[SIDE_PLAIN], why);
    }
    self->image->boot_catalog = disc->boot_catalog;
    /* genisoimage has both descriptors lead to one tree. */
    const bool is_enhanced = disc->has_tree[ISO_ENHANCED] &&
                             disc->roots[ISO_ENHANCED].block == disc->roots[ISO_PRIMARY].block;
    return (is_enhanced || read_tree(self, ISO_PRIMARY, SIDE_PLAIN, why)) &&
           read_tree(self, ISO_ENHANCED, SIDE_ENHANCED, why) &&
           read_tree(self, ISO_JOLIET, SIDE_JOLIET, why);
}

static iso_content content_of_udf(const udf_file *file)
{
    const disc_extents *extents = &file->extents;
    if (file->entry.type != ENTRY_FILE || file->entry.size == 0)
        return (iso_content){0};
    const uint64_t first = extents->items[0].offset;
    return (iso_content){extents->items, extents->count, first != DISC_HOLE ? first : 0,
                         .stored_size = file->entry.size};
}

static bool read_udf(survey *self, failure *why)
{
    catalog *files = &self->sides[SIDE_UDF];
    if (self->disc.origin + self->disc.start > 0) {
        failure_set(why, FAILURE_UNSUPPORTED, "pleat reads UDF only in a disc's first session");
        return tolerate(files, why);
    }
    udf_walk walk;
    bool ok = udf_walk_start(&walk, self->image->bytes, self->image->size, why);
    for (const entry *next; ok && (ok = udf_walk_next(&walk, &next, why)) && next != NULL;) {
        const iso_content content = content_of_udf(&walk.file);
        ok = catalog_add(files, self->image, next, &content, why);
    }
    udf_walk_free(&walk);
    return ok || tolerate(files, why);
}

/* A UDF side ends at its first flaw, and then any other side is the better start. */
static catalog *choose_main_side(survey *self)
{
    catalog *udf = &self->sides[SIDE_UDF];
    for (catalog *each = self->sides; each < self->sides + SIDE_COUNT; each++) {
        if (each->files.count > 0 && (each != udf || udf->flaw.kind == FAILURE_NONE))
            return each;
    }
    for (catalog *each = self->sides; each < self->sides + SIDE_COUNT; each++) {
        if (each->flaw.kind != FAILURE_NONE)
            return each;
    }
    return udf;
}

/* Files may well be only on the UDF side, or have their links and modes only in Rock Ridge. The
 * other trees are there for older systems, so a flaw in one of them is no more than a doubt. */
static void pass_on_flaw(const survey *self, side kind, catalog *all)
{
    const catalog *other = &self->sides[kind];
    failure flaw = other->flaw;
    if (flaw.kind == FAILURE_NONE)
        return;
    failure_reword(&flaw, "the image's %s side may hold more files: %s", other->side, flaw.text);
    if (kind <= SIDE_UDF)
        catalog_note_flaw(all, &flaw);
    else if (self->log != NULL && all->flaw.kind == FAILURE_NONE)
        report_warning(self->log, "%s", flaw.text);
}

static bool combine(survey *self, catalog *all, failure *why)
{
    catalog *chosen = choose_main_side(self);
    *all = *chosen;
    *chosen = (catalog){0};
    if (all->files.count == 0 && all->flaw.kind != FAILURE_NONE)
        return fail_as(why, &all->flaw);
    for (side kind = SIDE_ROCK_RIDGE; kind <= SIDE_PLAIN; kind++) {
        catalog *other = &self->sides[kind];
        pass_on_flaw(self, kind, all);
        if (other->files.count > 0 && !catalog_merge(all, other, self->image, why))
            return false;
    }
    return true;
}

/* Sound images are often copied without the padding at their end. */
static void check_length(const survey *self, catalog *all)
{
    const uint64_t missing = iso_missing_bytes(&self->disc);
    failure flaw;
    if (catalog_is_cut_short(all, self->image)) {
        failure_set(&flaw, FAILURE_TRUNCATED, "the image is truncated: files lie beyond its end");
        catalog_note_flaw(all, &flaw);
    } else if (missing > 0 && all->flaw.kind == FAILURE_NONE && self->log != NULL) {
        report_warning(self->log,
                       "the image is truncated by %" PRIu64 " bytes, but no file lies in them",
                       missing);
    }
}

bool disc_read_sides(catalog *all, disc_image *image, bool has_iso, report *log, failure *why)
{
    survey self = {
        image, log,
        .sides = {[SIDE_ROCK_RIDGE] = {.side = "Rock Ridge", .has_links = true},
                  [SIDE_UDF] = {.side = "UDF", .shares_equal_content = true},
                  [SIDE_JOLIET] = {.side = "Joliet", .spelling = SPELLS_LOOSELY},
                  [SIDE_ENHANCED] = {.side = "ISO 9660:1999", .spelling = SPELLS_LOOSELY},
                  [SIDE_PLAIN] = {.side = "ISO 9660", .spelling = SPELLS_SHORT}}};
    const bool ok =
        (!has_iso || read_iso(&self, why)) &&
        ((has_iso && !udf_is_announced(image->bytes, self.disc.start)) || read_udf(&self, why)) &&
        combine(&self, all, why);
    for (size_t i = 0; i < SIDE_COUNT; i++)
        array_free(&self.sides[i].files);
    if (!ok)
        return false;
    if (self.disc.start > 0 && log != NULL)
        report_note(log, "the image has several sessions, and the newest is read");
    check_length(&self, all);
    if (all->flaw_count > 1)
        failure_reword(&all->flaw, "%s; further files may be missing", all->flaw.text);
    catalog_arrange(all);
    return true;
}
