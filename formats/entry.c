#include "formats/entry.h"

bool entry_set_name(entry *into, span decoded, bool has_backslashes, arena *pool, failure *why)
{
    char *name = arena_text(pool, (const char *)decoded.data, decoded.size, why);
    if (name == NULL)
        return false;
    size_t length = decoded.size;
    for (size_t i = 0; has_backslashes && i < length; i++) {
        if (name[i] == '\\')
            name[i] = '/';
    }
    while (length > 0 && name[length - 1] == '/')
        name[--length] = '\0';
    into->name = name;
    into->name_length = (uint32_t)length;
    return true;
}

void entry_set_default_mode(entry *into, bool is_read_only)
{
    into->has_mode = false;
    into->mode = into->type == ENTRY_DIRECTORY ? 0777 : is_read_only ? 0444 : 0666;
}

uint64_t entry_data_size(const entry *described)
{
    if (!entry_is_sparse(described))
        return described->size;
    uint64_t size = 0;
    for (size_t i = 0; i < described->metadata->region_count; i++)
        size += described->metadata->regions[i].size;
    return size;
}

/* Copies many things, and remembers whether memory ran out on any. */
typedef struct copier {
    arena *pool;
    failure *why;
    bool ok;
} copier;

static void *copy_bytes(copier *self, const void *bytes, size_t size)
{
    void *copy = bytes != NULL ? arena_copy(self->pool, bytes, size, self->why) : NULL;
    self->ok &= copy != NULL || bytes == NULL;
    return copy;
}

static const char *copy_text(copier *self, const char *text)
{
    return text != NULL ? copy_bytes(self, text, strlen(text) + 1) : NULL;
}

static const metadata *copy_metadata(copier *self, const metadata *from)
{
    metadata *to = copy_bytes(self, from, sizeof *from);
    if (to == NULL)
        return NULL;
    to->user_name = copy_text(self, from->user_name);
    to->group_name = copy_text(self, from->group_name);
    to->access_acl = copy_text(self, from->access_acl);
    to->default_acl = copy_text(self, from->default_acl);
    to->regions = copy_bytes(self, from->regions, from->region_count * sizeof(data_region));
    attribute *attributes =
        copy_bytes(self, from->attributes, from->attribute_count * sizeof(attribute));
    for (size_t i = 0; attributes != NULL && i < from->attribute_count; i++) {
        attribute *each = &attributes[i];
        each->name = copy_text(self, each->name);
        each->value.data = copy_bytes(self, each->value.data, each->value.size);
    }
    to->attributes = attributes;
    return to;
}

bool entry_copy(entry *to, const entry *from, arena *pool, failure *why)
{
    copier self = {pool, why, true};
    *to = *from;
    to->name = copy_bytes(&self, from->name, (size_t)from->name_length + 1);
    to->link_target = copy_text(&self, from->link_target);
    to->method_name = copy_text(&self, from->method_name);
    to->unwrapper = copy_text(&self, from->unwrapper);
    to->digest = copy_bytes(&self, from->digest, DIGEST_SIZE);
    to->metadata = copy_metadata(&self, from->metadata);
    return self.ok;
}
