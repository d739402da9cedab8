#include "archiver/compare/property_changes.h"

#define TRUSTED_PREFIX "trusted."

static const attribute *attribute_at(const file_properties *file, size_t index)
{
    return index < file->attribute_count ? &file->attributes[index] : NULL;
}

const char *attribute_changes_next(attribute_changes *self, change_kind *kind)
{
    for (;;) {
        const attribute *old = attribute_at(self->old, self->old_index);
        const attribute *now = attribute_at(self->now, self->now_index);
        if (old == NULL && now == NULL)
            return NULL;
        const int order = old == NULL ? 1 : now == NULL ? -1 : strcmp(old->name, now->name);
        self->old_index += order <= 0;
        self->now_index += order >= 0;
        *kind = order < 0 ? CHANGE_REMOVED : order > 0 ? CHANGE_ADDED : CHANGE_CHANGED;
        const char *name = order > 0 ? now->name : old->name;
        if (order < 0 && self->now->hides_trusted &&
            strncmp(name, TRUSTED_PREFIX, strlen(TRUSTED_PREFIX)) == 0)
            self->has_skipped = true;
        else if (order != 0 || !spans_equal(old->value, now->value))
            return name;
    }
}

static bool is_same_owner(file_owner a, file_owner b)
{
    return a.has_id && b.has_id ? a.id == b.id
                                : a.name != NULL && b.name != NULL && strcmp(a.name, b.name) == 0;
}

/* Writers cut a fraction off, but disagree on which way to round to DOS's even seconds. */
static bool is_same_time(const file_properties *a, const file_properties *b)
{
    const uint32_t step = a->step > b->step ? a->step : b->step;
    if (step != STEP_DOS)
        return a->mtime == b->mtime && a->mtime_nanoseconds / step == b->mtime_nanoseconds / step;
    const file_properties *dos = a->step == STEP_DOS ? a : b;
    const file_properties *other = dos == a ? b : a;
    return other->mtime < dos->mtime + 2 &&
           other->mtime >= dos->mtime - (other->mtime_nanoseconds > 0 ? 2 : 1);
}

static bool is_same_acl(file_acl a, file_acl b)
{
    if (a.text == NULL || b.text == NULL)
        return a.text == b.text;
    return a.value.size > 0 && b.value.size > 0 ? spans_equal(a.value, b.value)
                                                : strcmp(a.text, b.text) == 0;
}

/* Linux gives a symbolic link neither a mode of its own nor an ACL. */
static property_set properties_of_type(entry_type type)
{
    return property_bit(PROPERTY_OWNER) | property_bit(PROPERTY_GROUP) |
           property_bit(PROPERTY_TIME) | property_bit(PROPERTY_ATTRIBUTES) |
           property_if(type != ENTRY_SYMLINK, PROPERTY_MODE) |
           property_if(type != ENTRY_SYMLINK, PROPERTY_ACL) |
           property_if(type == ENTRY_DIRECTORY, PROPERTY_DEFAULT_ACL);
}

property_verdict properties_compare(entry_type type, const file_properties *old,
                                    const file_properties *now)
{
    static const file_properties unknown = {.step = STEP_SECOND};
    old = old != NULL ? old : &unknown;
    now = now != NULL ? now : &unknown;
    const property_set relevant = properties_of_type(type) & ~(old->ignored | now->ignored);
    const property_set known = old->known & now->known;
    attribute_changes attributes = {.old = old, .now = now};
    bool has_other_attributes = false;
    for (change_kind kind; attribute_changes_next(&attributes, &kind) != NULL;)
        has_other_attributes = true;
    const property_set unequal =
        property_if(!is_same_owner(old->user, now->user), PROPERTY_OWNER) |
        property_if(!is_same_owner(old->group, now->group), PROPERTY_GROUP) |
        property_if(!is_same_time(old, now), PROPERTY_TIME) |
        property_if(has_other_attributes, PROPERTY_ATTRIBUTES) |
        property_if(!is_same_acl(old->access_acl, now->access_acl), PROPERTY_ACL) |
        property_if(!is_same_acl(old->default_acl, now->default_acl), PROPERTY_DEFAULT_ACL);
    const bool has_other_mode =
        ((old->mode ^ now->mode) & old->known_mode_bits & now->known_mode_bits) != 0;
    return (property_verdict){
        .relevant = relevant,
        .unchecked = relevant & (~known | property_if(attributes.has_skipped, PROPERTY_ATTRIBUTES)),
        .differing = relevant & ((unequal & known) | property_if(has_other_mode, PROPERTY_MODE))};
}
