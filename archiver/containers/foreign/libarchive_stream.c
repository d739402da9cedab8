#include "archiver/containers/foreign/libarchive_stream.h"

#include "archiver/read/input/legacy_names.h"
#include "archiver/read/input/module.h"

#include <stdlib.h>

static bool decode(libarchive_stream *self, const char *stored, buffer *text, failure *why)
{
    const span name = legacy_names_as_told(&self->names, span_of_text(stored));
    return buffer_append_text(text, (const char *)name.data, name.size, why);
}

static bool decode_names(libarchive_stream *self, entry *described, failure *why)
{
    buffer *name = &self->name;
    name->size = self->target.size = 0;
    if (!decode(self, described->name, name, why))
        return false;
    while (name->size > 0 && name->data[name->size - 1] == '/')
        name->data[--name->size] = '\0';
    described->name = (const char *)name->data;
    described->name_length = (uint32_t)name->size;
    if (described->link_target == NULL)
        return true;
    if (!decode(self, described->link_target, &self->target, why))
        return false;
    described->link_target = (const char *)self->target.data;
    if (described->type == ENTRY_SYMLINK)
        described->size = self->target.size;
    return true;
}

bool libarchive_stream_next(entry_stream *base, const entry **next, failure *why)
{
    libarchive_stream *self = (libarchive_stream *)base;
    if (!self->module->next(self->reader, next, why))
        return false;
    if (*next == NULL)
        return true;
    self->current = **next;
    *next = &self->current;
    return decode_names(self, &self->current, why);
}

bool libarchive_stream_read(entry_stream *base, sink *to, failure *why)
{
    const libarchive_stream *self = (libarchive_stream *)base;
    return self->current.type == ENTRY_SYMLINK
               ? to->write(to, self->target.data, self->target.size, why)
               : self->module->read_content(self->reader, to, why);
}

static bool finish(entry_stream *base, failure *why)
{
    const libarchive_stream *self = (libarchive_stream *)base;
    *why = self->flaw;
    return why->kind == FAILURE_NONE && self->module->finish(self->reader, why);
}

void libarchive_stream_close(entry_stream *base)
{
    libarchive_stream *self = (libarchive_stream *)base;
    if (self->reader != NULL)
        self->module->close(self->reader);
    name_decoder_free(&self->names);
    buffer_free(&self->name);
    buffer_free(&self->target);
    free(self);
}

void *libarchive_stream_new(size_t size, archive_input *in, failure *why)
{
    libarchive_stream *self = allocate_zeroed(size, alignof(max_align_t), why);
    if (self == NULL)
        return NULL;
    const foreign_module *module = module_find(FOREIGN_MODULE, FOREIGN_SYMBOL, "libarchive", why);
    *self = (libarchive_stream){.in = in, .module = module};
    self->base = (entry_stream){libarchive_stream_next, libarchive_stream_read, finish,
                                .close = libarchive_stream_close};
    if (self->module != NULL && legacy_names_start(&self->names, &in->settings, why))
        return self;
    libarchive_stream_close(&self->base);
    return NULL;
}

bool libarchive_stream_restart(libarchive_stream *self, file_format kind, failure *why)
{
    if (self->reader != NULL) {
        if (self->flaw.kind == FAILURE_NONE)
            self->module->finish(self->reader, &self->flaw);
        self->module->close(self->reader);
    }
    const foreign_source from = {self->in->content, archive_input_size(self->in), kind};
    self->reader = self->module->open(&from, why);
    return self->reader != NULL;
}

entry_stream *libarchive_stream_begin(libarchive_stream *self, file_format kind, failure *why)
{
    if (self == NULL)
        return NULL;
    if (libarchive_stream_restart(self, kind, why))
        return &self->base;
    self->base.close(&self->base);
    return NULL;
}

const foreign_decompressor *libarchive_decompressor(failure *why)
{
    return module_find(FOREIGN_MODULE, FOREIGN_DECOMPRESSOR_SYMBOL, "libarchive", why);
}
