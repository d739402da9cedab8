#include "archiver/containers/sevenzip/coder_tree.h"

#include "archiver/containers/sevenzip/codec_source.h"
#include "archiver/containers/sevenzip/filter_source.h"
#include "formats/base/crc32.h"
#include "formats/sevenzip/bcj2.h"
#include "formats/sevenzip/methods.h"

#include <inttypes.h>
#include <sodium/utils.h>
#include <stdlib.h>

/* A coder, or a packed stream. As a source, it holds `inner` to the declared size. */
struct coder_node {
    source source;
    source *inner;
    uint64_t start; /* in `inner` */
    uint64_t size;
    uint64_t position;
    sevenzip_checksum expected;
    uint32_t crc32;

    sevenzip_method_kind kind; /* a packed stream counts as a copy without children */
    coder_node *children[BCJ2_STREAMS];
    input inputs[BCJ2_STREAMS]; /* on the children */
    union {
        codec_source codec;
        filter_source filter;
        bcj2_decoder bcj2;
        sevenzip_decryptor aes;
    };
};

static bool read_node(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                      failure *why)
{
    (void)offset;
    coder_node *self = (coder_node *)base;
    const size_t wanted = min_size(size, self->size - self->position);
    *got = 0;
    if (wanted == 0)
        return true;
    if (!self->inner->read(self->inner, self->start + self->position, to, wanted, got, why))
        return false;
    if (self->expected.is_known)
        self->crc32 = crc32_update(self->crc32, to, *got);
    self->position += *got;
    return *got > 0 ||
           fail(why, FAILURE_DAMAGED, "damaged: the data ends before its declared size");
}

static bool explain_missing(const sevenzip_method *known, failure *why)
{
    return why->kind == FAILURE_UNSUPPORTED &&
           fail_with_remedy(why, FAILURE_UNSUPPORTED, REMEDY_INSTALL_PLUGIN,
                            "it needs a plugin with %s, which is not installed", known->name);
}

static bool open_codec(coder_node *self, const folder_context *context,
                       const sevenzip_coder *described, coder *lent, failure *why)
{
    const sevenzip_method *known = sevenzip_method_of_id(described->method);
    self->inner = &self->codec.source;
    self->codec.described = described;
    self->codec.coded = &self->children[0]->source;
    self->codec.coded_size = self->children[0]->size;
    self->codec.codec = registry_find_name(context->codecs, known->name, why);
    return self->codec.codec != NULL ? codec_source_open(&self->codec, lent, context->allowed, why)
                                     : explain_missing(known, why);
}

static bool open_filter(coder_node *self, const folder_context *context,
                        const sevenzip_coder *described, failure *why)
{
    const sevenzip_method *known = sevenzip_method_of_id(described->method);
    const installed_filter *filter = registry_find_filter(context->codecs, known->name, why);
    self->inner = &self->filter.source;
    return filter != NULL ? filter_source_open(&self->filter, filter, described, self->inputs,
                                               context->allowed.memory, why)
                          : explain_missing(known, why);
}

static bool open_cipher(coder_node *self, keyring *keys, span properties, failure *why)
{
    sevenzip_key_recipe recipe;
    sevenzip_key key;
    uint8_t iv[AES_BLOCK_SIZE];
    if (!sevenzip_parse_cipher(properties, &recipe, iv, why) ||
        !keyring_find(keys, &recipe, &key, why))
        return false;
    sevenzip_decryptor_start(&self->aes, &key, iv, self->inputs);
    sodium_memzero(&key, sizeof key);
    self->inner = &self->aes.source;
    return true;
}

static bool open_decoder(coder_node *self, const folder_context *context,
                         const sevenzip_coder *described, coder *lent, failure *why)
{
    self->size = described->size;
    self->kind = sevenzip_method_of_id(described->method)->kind;
    switch (self->kind) {
    case SEVENZIP_KIND_CODEC:
        return open_codec(self, context, described, lent, why);
    case SEVENZIP_KIND_FILTER:
        return open_filter(self, context, described, why);
    case SEVENZIP_KIND_AES:
        return open_cipher(self, context->keys, described->properties, why);
    case SEVENZIP_KIND_BCJ2:
        bcj2_start(&self->bcj2, self->inputs, self->size);
        self->inner = &self->bcj2.source;
        return true;
    default:
        self->inner = &self->children[0]->source;
        return true;
    }
}

/* The header's parser has made sure that the recursion ends, within SEVENZIP_MAX_CODERS steps. */
static bool open_node(coder_node **place, const folder_context *context,
                      const sevenzip_folder *folder, sevenzip_input which, coder *lent,
                      failure *why)
{
    coder_node *self = *place = NEW(coder_node, why);
    if (self == NULL)
        return false;
    self->source.read = read_node;
    if (which.is_packed) {
        const sevenzip_pack *pack = &folder->packs[which.index];
        self->inner = context->file;
        self->start = context->base + pack->offset;
        self->size = pack->size;
        self->expected = pack->checksum;
        return true;
    }
    const sevenzip_coder *described = &folder->coders[which.index];
    for (size_t i = 0; i == 0 || i < described->input_count; i++) { /* there is at least one */
        if (!open_node(&self->children[i], context, folder,
                       folder->inputs[described->first_input + i], lent, why))
            return false;
        input_reset(&self->inputs[i], &self->children[i]->source);
    }
    return open_decoder(self, context, described, lent, why);
}

static bool check_method(const sevenzip_coder *described, failure *why)
{
    const sevenzip_method *known = sevenzip_method_of_id(described->method);
    if (known == NULL || known->kind == SEVENZIP_KIND_FOREIGN)
        return fail(why, FAILURE_UNSUPPORTED,
                    "unsupported 7z method %" PRIX64 " (%s): pleat does not read it",
                    described->method, known != NULL ? known->name : "unknown");
    return described->input_count == (known->kind == SEVENZIP_KIND_BCJ2 ? BCJ2_STREAMS : 1) ||
           fail(why, FAILURE_DAMAGED, "damaged 7z header: %s has the wrong number of inputs",
                known->name);
}

coder_node *coder_tree_open(const folder_context *context, const sevenzip_folder *folder,
                            coder *lent, failure *why)
{
    for (size_t i = 0; i < folder->coder_count; i++) {
        if (!check_method(&folder->coders[i], why))
            return NULL;
    }
    coder_node *root = NULL;
    if (!open_node(&root, context, folder, (sevenzip_input){.index = folder->main_coder}, lent,
                   why)) {
        coder_tree_close(root);
        return NULL;
    }
    /* The checksum of a folder with one file is that file's, and is checked as such. */
    if (folder->substream_count > 1)
        root->expected = folder->checksum;
    return root;
}

source *coder_tree_output(coder_node *root)
{
    return &root->source;
}

static bool check_sum(coder_node *self, failure *why)
{
    input rest = {.from = &self->source};
    const bool ok = input_pour(&rest, &null_sink, why);
    input_free(&rest);
    return ok && (self->crc32 == self->expected.crc32 ||
                  fail(why, FAILURE_DAMAGED, "damaged: its %s fails the CRC-32 check",
                       self->children[0] != NULL ? "solid block" : "packed stream"));
}

/* The order is top down, since a codec's thread reads the nodes below it until its own end. */
bool coder_tree_finish(coder_node *root, failure *why)
{
    if (root->expected.is_known && !check_sum(root, why))
        return false;
    if (root->kind == SEVENZIP_KIND_CODEC) {
        uint8_t extra;
        size_t got;
        if (!root->inner->read(root->inner, root->position, &extra, 1, &got, why))
            return false;
        if (got > 0)
            return root->position < root->size ||
                   fail(why, FAILURE_DAMAGED, "damaged: the data goes on beyond its declared size");
    }
    for (size_t i = 0; i < BCJ2_STREAMS && root->children[i] != NULL; i++) {
        if (!coder_tree_finish(root->children[i], why))
            return false;
    }
    return true;
}

void coder_tree_close(coder_node *root)
{
    if (root == NULL)
        return;
    if (root->kind == SEVENZIP_KIND_CODEC)
        codec_source_close(&root->codec);
    else if (root->kind == SEVENZIP_KIND_FILTER)
        filter_source_close(&root->filter);
    else if (root->kind == SEVENZIP_KIND_AES)
        sodium_memzero(&root->aes, sizeof root->aes);
    for (size_t i = 0; i < BCJ2_STREAMS; i++) {
        input_free(&root->inputs[i]);
        coder_tree_close(root->children[i]);
    }
    free(root);
}
