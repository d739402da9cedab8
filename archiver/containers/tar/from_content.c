#include "archiver/containers/tar/from_content.h"

content_members content_members_start(member_output *to)
{
    return (content_members){.to = to, .spool = scratch_start(to->settings->scratch)};
}

/* Reports an entry that tar cannot hold. */
static bool compose(content_members *self, const entry *described)
{
    const pack_settings *settings = self->to->settings;
    entry recorded = pack_normalise(settings, *described);
    metadata kept;
    if (recorded.metadata != NULL && settings->is_reproducible) {
        kept = pack_reproducible_metadata(recorded.metadata);
        recorded.metadata = &kept;
    }
    failure outcome;
    const bool ok = member_compose(
        self->to, &recorded, settings->writes_sparse ? HOLES_LEFT_OUT : HOLES_AS_ZEROS, &outcome);
    if (!ok)
        report_entry(settings->log, described, &outcome);
    return ok;
}

static bool end(content_members *self, const entry *described, failure *why)
{
    if (!member_end(self->to, described->size, why))
        return false;
    report_entry(self->to->settings->log, described, &(failure){.kind = FAILURE_NONE});
    return true;
}

static bool refuse_link(const content_members *self, const entry *link)
{
    failure outcome;
    failure_set(&outcome, FAILURE_REFUSED, "left out: the link's target is too long, or has a NUL");
    report_entry(self->to->settings->log, link, &outcome);
    return true;
}

bool content_members_add(content_members *self, const entry *described, span content, failure *why)
{
    entry sized = *described;
    sized.size = entry_is_sparse(described) ? described->size : content.size;
    if (described->type == ENTRY_SYMLINK) {
        self->link_target.size = 0;
        if (!buffer_append_text(&self->link_target, (const char *)content.data, content.size, why))
            return false;
        sized.link_target = (const char *)self->link_target.data;
        if (strlen(sized.link_target) != content.size)
            return refuse_link(self, described);
    }
    if (!compose(self, &sized))
        return true;
    sink *to = self->to->content;
    return member_begin(self->to, why) &&
           (described->type != ENTRY_FILE || to->write(to, content.data, content.size, why)) &&
           end(self, &sized, why);
}

/* A header needs the size, and cannot be taken back. So content waits in TMPDIR where its size is
 * unknown, or where it may well turn out damaged. */
sink *content_members_open(content_members *self, const entry *described, failure *why)
{
    self->open = *described;
    self->is_spooled = described->size == SIZE_UNKNOWN || described->type != ENTRY_FILE ||
                       self->to->settings->expects_damage;
    if (self->is_spooled)
        return &self->spool.sink;
    if (!compose(self, described)) {
        failure_set(why, FAILURE_REFUSED, "nothing was written, since an entry would be missing");
        return NULL;
    }
    return member_begin(self->to, why) ? self->to->content : NULL;
}

static bool add_spooled(content_members *self, failure *why)
{
    if (self->open.type != ENTRY_FILE)
        return refuse_link(self, &self->open);
    const uint64_t size = self->spool.size;
    if (!entry_is_sparse(&self->open))
        self->open.size = size;
    return !compose(self, &self->open) ||
           (member_begin(self->to, why) &&
            scratch_pour(&self->spool, 0, size, self->to->content, why) &&
            end(self, &self->open, why));
}

bool content_members_close(content_members *self, bool is_sound, failure *why)
{
    if (self->is_spooled) {
        const bool ok = !is_sound || add_spooled(self, why);
        scratch_close(&self->spool);
        return ok;
    }
    if (is_sound)
        return end(self, &self->open, why);
    return fail_with_remedy(why, why->kind, REMEDY_SALVAGE_TO_OMIT,
                            "%s: %s; tar cannot take back an entry", self->open.name, why->text);
}

void content_members_free(content_members *self)
{
    scratch_close(&self->spool);
    buffer_free(&self->link_target);
}
