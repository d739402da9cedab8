#include "archiver/fs/part_set.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

static bool look_for(part_set *self, const char *name, failure *why)
{
    old_part part;
    if (fstatat(self->folder, name, &part.status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT || fail_errno(why, "cannot create %s", name);
    if (!S_ISREG(part.status.st_mode) && !S_ISLNK(part.status.st_mode))
        return fail(why, FAILURE_REFUSED, "%s has the name of a part, but is no file", name);
    snprintf(part.name, sizeof part.name, "%.*s", NAME_MAX, name);
    return array_push(&self->old, part, why);
}

bool part_set_find_old(part_set *self, failure *why)
{
    self->old.count = 0;
    if (*self->whole != '\0' && !look_for(self, self->whole, why))
        return false;
    /* A reader takes a part with the number 0 for the first, except in ZIP. */
    size_t number = self->ends_with_whole ? self->series.first : 0;
    size_t end = max_u64(self->owned_numbers, number + self->series.longest_gap + 2);
    for (char name[PATH_MAX]; number < end; number++) {
        const size_t before = self->old.count;
        volume_series_name(&self->series, number, name);
        if (!look_for(self, name, why))
            return false;
        if (self->old.count > before)
            end = max_u64(end, number + self->series.longest_gap + 2);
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
    bool ok = part_set_find_old(self, why) && (may_replace || part_set_check_free(self, why));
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
