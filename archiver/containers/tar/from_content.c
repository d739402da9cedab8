#include "archiver/containers/tar/from_content.h"

#include "archiver/fs/staged_file.h"

#include <unistd.h>

content_members content_members_start(member_output *to)
{
    return (content_members){.to = to, .spool = {.fd = -1}};
}

/* Reports an entry that tar cannot hold. */
static bool compose(content_members *self, const entry *described)
{
    const pack_settings *settings = self->to->settings;
    entry recorded = pack_normalise(settings, *described);
    metadata kept;
    if (recorded.metadata != NULL && settings->is_reproducible) {
        kept = pack_anonymous(recorded.metadata);
        recorded.metadata = &kept;
    }
    failure outcome;
    const bool ok = member_compose(self->to, &recorded, &outcome);
    if (!ok)
        report_entry(settings->log, described, &outcome);
    return ok;
}

static bool end(content_members *self, const entry *described, failure *why)
{
    if (!member_end(self->to, why))
        return false;
    report_advance(self->to->settings->log, described->size);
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
    if (described->size == SIZE_UNKNOWN || described->type != ENTRY_FILE ||
        self->to->settings->expects_damage) {
        self->spool = fd_sink_of(open_scratch_file(why));
        return self->spool.fd >= 0 ? &self->spool.sink : NULL;
    }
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
    const off_t size = lseek(self->spool.fd, 0, SEEK_CUR);
    if (size < 0)
        return fail_errno(why, "cannot read a temporary file");
    if (!entry_is_sparse(&self->open))
        self->open.size = (uint64_t)size;
    volumes file = volumes_of(self->spool.fd, 0, (uint64_t)size);
    input content = {.from = &file.source};
    const bool ok = !compose(self, &self->open) ||
                    (member_begin(self->to, why) && input_pour(&content, self->to->content, why) &&
                     end(self, &self->open, why));
    input_free(&content);
    return ok;
}

static void drop_spool(content_members *self)
{
    if (self->spool.fd >= 0)
        close(self->spool.fd);
    self->spool.fd = -1;
}

bool content_members_close(content_members *self, bool is_sound, failure *why)
{
    if (self->spool.fd >= 0) {
        const bool ok = !is_sound || add_spooled(self, why);
        drop_spool(self);
        return ok;
    }
    if (is_sound)
        return end(self, &self->open, why);
    const failure cause = *why;
    return fail(why, cause.kind, "%s: %s; %s", self->open.name, cause.text,
                "tar cannot take back an entry, but --salvage leaves out a damaged one");
}

void content_members_free(content_members *self)
{
    drop_spool(self);
    buffer_free(&self->link_target);
}
