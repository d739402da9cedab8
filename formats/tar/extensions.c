#include "formats/tar/extensions.h"

#include "formats/base/span_text.h"

extension_kind extension_kind_of(tar_type type)
{
    switch (type) {
    case TAR_TYPE_PAX:
    case TAR_TYPE_SOLARIS_PAX:
        return EXTENSION_PAX;
    case TAR_TYPE_GNU_LONG_NAME:
        return EXTENSION_LONG_NAME;
    case TAR_TYPE_GNU_LONG_LINK:
        return EXTENSION_LONG_LINK;
    case TAR_TYPE_SOLARIS_ACL:
        return EXTENSION_SOLARIS_ACL;
    default:
        return EXTENSION_KINDS;
    }
}

static span pax_or_gnu(const tar_extensions *extensions, pax_key key, extension_kind kind)
{
    span body = extension_body(extensions, kind);
    return extensions->values.of[key].size > 0 ? extensions->values.of[key]
                                               : take_until(&body, '\0');
}

span extended_name(const tar_extensions *extensions)
{
    const span sparse_name = extensions->values.of[PAX_SPARSE_NAME];
    return sparse_name.size > 0 ? sparse_name
                                : pax_or_gnu(extensions, PAX_PATH, EXTENSION_LONG_NAME);
}

span extended_link(const tar_extensions *extensions)
{
    return pax_or_gnu(extensions, PAX_LINKPATH, EXTENSION_LONG_LINK);
}

/* Some writers keep the last byte for a NUL when they cut a name. */
static bool is_full(const tar_header *header, tar_field field)
{
    return tar_header_text(header, field).size >= field.size - 1U;
}

static bool is_longer_form(span text, const tar_header *header, tar_field field)
{
    const span cut = tar_header_text(header, field);
    return is_full(header, field) && text.size >= cut.size &&
           memcmp(text.data, cut.data, cut.size) == 0 && memchr(text.data, 0, text.size) == NULL;
}

static extension_kind kind_of_orphan(const tar_header *header, span orphan)
{
    pax_values values;
    if (orphan.size > 0 && pax_parse(orphan, &values))
        return EXTENSION_PAX;
    if (is_longer_form(orphan, header, TAR_NAME))
        return EXTENSION_LONG_NAME;
    return is_longer_form(orphan, header, TAR_LINKNAME) ? EXTENSION_LONG_LINK : EXTENSION_KINDS;
}

bool extensions_adopt(tar_extensions *extensions, const tar_header *header, span orphan,
                      bool *is_adopted, failure *why)
{
    const span body = without_trailing(orphan, '\0');
    const extension_kind kind = kind_of_orphan(header, body);
    *is_adopted = kind != EXTENSION_KINDS && extensions->bodies[kind].size == 0;
    if (!*is_adopted)
        return true;
    if (!buffer_append(&extensions->bodies[kind], body.data, body.size, why))
        return false;
    if (kind == EXTENSION_PAX)
        pax_parse(extension_body(extensions, kind), &extensions->values);
    return true;
}

static bool has_sparse_folder(const tar_header *header, tar_field field)
{
    const span text = tar_header_text(header, field);
    return memmem(text.data, text.size, TAR_SPARSE_FOLDER, strlen(TAR_SPARSE_FOLDER)) != NULL;
}

bool extensions_seem_missing(const tar_extensions *extensions, const tar_header *header)
{
    const bool has_stand_in = is_full(header, TAR_NAME) || has_sparse_folder(header, TAR_NAME) ||
                              has_sparse_folder(header, TAR_PREFIX);
    return (has_stand_in && extended_name(extensions).size == 0) ||
           (is_full(header, TAR_LINKNAME) && extended_link(extensions).size == 0);
}

void extensions_clear(tar_extensions *extensions)
{
    for (extension_kind kind = 0; kind < EXTENSION_KINDS; kind++)
        extensions->bodies[kind].size = 0;
    extensions->values = (pax_values){0};
}

void extensions_free(tar_extensions *extensions)
{
    for (extension_kind kind = 0; kind < EXTENSION_KINDS; kind++)
        buffer_free(&extensions->bodies[kind]);
}
