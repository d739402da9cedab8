#include "archiver/fs/part_set.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

enum { SPANNED_NUMBERS = 100, NUMBERED_NUMBERS = 1000 }; /* each up to .z99 or .999 is tried */
enum { LONGEST_GAP = 7 }; /* so many parts in a row may be missing within an older set */

static bool look_for(const part_set *self, const char *name, old_part *part, bool *exists,
                     failure *why)
{
    *exists = fstatat(self->folder, name, &part->status, AT_SYMLINK_NOFOLLOW) == 0;
    snprintf(part->name, sizeof part->name, "%.*s", NAME_MAX, name);
    return *exists || errno == ENOENT || fail_errno(why, "cannot create %s", name);
}

static bool add_old(part_set *self, const old_part *part, failure *why)
{
    return (S_ISREG(part->status.st_mode) || S_ISLNK(part->status.st_mode) ||
            fail(why, FAILURE_REFUSED, "%s has the name of a part, but is no file", part->name)) &&
           array_push(&self->old, *part, why);
}

static bool has_number(const part_set *self, size_t number)
{
    char name[PATH_MAX];
    volume_series_name(&self->series, number, name);
    return faccessat(self->folder, name, F_OK, 0) == 0;
}

/* The last part of a ZIP file has no number. A reader of other parts goes on while it finds any, so
 * the number after the last must be free too. */
static size_t count_taken_numbers(const part_set *self, size_t new_count)
{
    if (self->mended_count > 0)
        return max_u64(new_count, self->mended_count);
    return self->ends_with_whole ? max_u64(new_count, 2) - 1 : new_count + 1;
}

bool part_set_find_old(part_set *self, size_t new_count, failure *why)
{
    old_part part;
    bool exists = false;
    self->old.count = 0;
    if (*self->whole != '\0' && !(look_for(self, self->whole, &part, &exists, why) &&
                                  (!exists || add_old(self, &part, why))))
        return false;
    const bool is_replaced = self->mended_count == 0;
    size_t taken_end = self->series.first + count_taken_numbers(self, new_count);
    const size_t end = !is_replaced            ? 0
                       : self->ends_with_whole ? SPANNED_NUMBERS
                                               : NUMBERED_NUMBERS;
    /* A reader of numbered parts begins with the number 0, if there is one. */
    for (size_t number = self->ends_with_whole ? self->series.first : 0;
         number < max_u64(end, taken_end); number++) {
        char name[PATH_MAX];
        volume_series_name(&self->series, number, name);
        if (!look_for(self, name, &part, &exists, why))
            return false;
        if (!exists || (number >= taken_end && !has_number(self, number + 1)))
            continue;
        if (!add_old(self, &part, why))
            return false;
        taken_end = max_u64(taken_end, is_replaced ? number + LONGEST_GAP + 2 : 0);
    }
    return true;
}

bool part_set_check_free(const part_set *self, failure *why)
{
    return self->old.count == 0 || fail_with_remedy(why, FAILURE_REFUSED, REMEDY_REPLACE_PARTS,
                                                    "%s exists already", self->old.items->name);
}

void part_set_name(const part_set *self, size_t index, size_t count, char name[PATH_MAX])
{
    if (self->ends_with_whole && index + 1 == count)
        snprintf(name, PATH_MAX, "%s", self->whole);
    else
        volume_series_name(&self->series, self->series.first + index, name);
}

/* The renames of a replacement, numbered in their order. */
typedef struct rename_step {
    const char *from;
    const char *to;
    char name[PATH_MAX];
} rename_step;

static void describe_step(const part_set *self, const part_files *parts, size_t number,
                          rename_step *step)
{
    if (number < self->old.count) {
        step->from = self->old.items[number].name;
        step->to = self->old.items[number].aside.name;
        return;
    }
    number -= self->old.count;
    const size_t count = parts->staged.count;
    const size_t index = self->ends_with_whole ? number : count - 1 - number;
    part_set_name(self, index, count, step->name);
    step->from = parts->staged.items[index]->temporary.name;
    step->to = step->name;
}

static bool exchange(const part_set *self, const part_files *parts, failure *why)
{
    const size_t count = self->old.count + parts->staged.count;
    rename_step step;
    size_t done = 0;
    for (; done < count; done++) {
        describe_step(self, parts, done, &step);
        if (!rename_unless_taken(self->folder, step.from, step.to))
            break;
    }
    if (done == count)
        return true;
    fail_errno(why, "cannot put the finished parts in place");
    while (done-- > 0) {
        describe_step(self, parts, done, &step);
        if (!rename_unless_taken(self->folder, step.to, step.from) && done < self->old.count)
            fail_errno(why, "cannot put the parts in place, nor %s back; it is now called %s",
                       step.from, step.to);
    }
    return false;
}

bool part_set_place(part_set *self, const part_files *parts, bool may_replace, failure *why)
{
    /* Two runs for one name take turns, where the file system can lock a folder. */
    flock(self->folder, LOCK_EX);
    bool ok = part_set_find_old(self, parts->staged.count, why) &&
              (may_replace || part_set_check_free(self, why));
    FOR_EACH (part, &self->old)
        temporary_name_pick(&part->aside, self->folder);
    interrupt_hold();
    ok = ok && exchange(self, parts, why);
    for (size_t i = 0; ok && i < self->old.count; i++)
        unlinkat(self->folder, self->old.items[i].aside.name, 0);
    interrupt_release();
    flock(self->folder, LOCK_UN);
    return ok;
}

void part_set_remove_old(const part_set *self, failure *left)
{
    FOR_EACH (part, &self->old) {
        if (unlinkat(self->folder, part->name, 0) != 0 && errno != ENOENT)
            fail_errno(left, "cannot remove %s, a part of the archive that it replaces",
                       part->name);
    }
}

void part_set_free(part_set *self)
{
    array_free(&self->old);
}
