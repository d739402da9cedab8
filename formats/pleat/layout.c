#include "formats/pleat/layout.h"

#include "formats/base/digest.h"
#include "formats/parity/encoder.h"
#include "formats/pleat/signature.h"

enum {
    /* A version with too few blocks to keep its copies apart is padded if its index is this large.
     * A smaller one is not, since padding would multiply its size. */
    WORTH_PADDING = 32 << 10,
    SMALL_VERSION = 34 << 10,
    BLOCK_ROW_SIZE = RECORD_PLACE_SIZE + 12, /* with a usual label */
    LEAST_PARITY = 13 << 10                  /* three rows, with their headers */
};

typedef struct pending_record {
    record_header header;
    buffer payload;
} pending_record;

static uint64_t stored_size(const pending_record *record)
{
    return RECORD_HEADER_SIZE + record->payload.size;
}

static uint64_t total_size(const pending_records *records)
{
    uint64_t size = 0;
    FOR_EACH (record, records)
        size += stored_size(record);
    return size;
}

static void free_pending(pending_records *records)
{
    FOR_EACH (record, records)
        buffer_free(&record->payload);
    array_free(records);
}

/* Starts the commit that follows `done`. Parity always goes on where the last parity left off, so
 * it also covers versions that were written without any. */
static commit successor_of(const commit *done)
{
    const known_features *had = &done->features;
    return (commit){.version = done->version + 1,
                    .start = done->end,
                    .previous = done->place,
                    .features = {.has_parity = had->has_parity,
                                 .unprotected_from = had->recovery_percent > 0
                                                         ? done->end
                                                         : had->unprotected_from}};
}

bool layout_start(solid_layout *self, output *out, solid_index *base, failure *why)
{
    *self = (solid_layout){.out = out, .next = {.version = 1}};
    if (base != NULL) {
        self->id = base->file->id;
        self->next = successor_of(&base->commit);
    }
    return table_builder_start(&self->blocks, TABLE_BLOCKS, base, why);
}

void layout_free(solid_layout *self)
{
    table_builder_free(&self->blocks);
    free_pending(&self->held);
    free_pending(&self->vital);
    buffer_free(&self->tail);
}

static bool write_record(solid_layout *self, record_header header, span payload, failure *why)
{
    uint8_t bytes[RECORD_HEADER_SIZE];
    header.offset = self->out->position;
    record_put_header(bytes, &header);
    return output_write(self->out, bytes, sizeof bytes, why) &&
           output_write(self->out, payload.data, payload.size, why);
}

static bool write_pending(solid_layout *self, const pending_records *records, failure *why)
{
    bool ok = true;
    FOR_EACH (record, records)
        ok = ok && write_record(self, record->header, span_of_buffer(&record->payload), why);
    return ok;
}

static void note_encryption(const layout_protection *protection, known_features *features)
{
    features->is_encrypted = protection->key != NULL;
    if (features->is_encrypted)
        digest_of(protection->key_slots.data, protection->key_slots.size, features->slots_digest);
}

static record_header describe_key_slots(const solid_layout *self)
{
    return record_describe(&self->id, RECORD_KEY_SLOTS, 0, self->protection.key_slots);
}

static bool append_record(buffer *file, record_header header, span payload, failure *why)
{
    uint8_t bytes[RECORD_HEADER_SIZE];
    header.offset = file->size;
    record_put_header(bytes, &header);
    return buffer_append(file, bytes, sizeof bytes, why) &&
           buffer_append(file, payload.data, payload.size, why);
}

/* The first bytes of the file: the signature, the head record and any key slots. */
static bool compose_head(const solid_layout *self, buffer *head, failure *why)
{
    buffer features = {0};
    field_writer fields = fields_into(&features, why);
    known_features known = {0};
    note_encryption(&self->protection, &known);
    write_features(&fields, &known);
    const span payload = span_of_buffer(&features);
    const bool ok =
        fields.ok && buffer_append(head, SOLID_SIGNATURE, SOLID_SIGNATURE_SIZE, why) &&
        append_record(head, record_describe(&self->id, RECORD_HEAD, 0, payload), payload, why) &&
        (!known.is_encrypted ||
         append_record(head, describe_key_slots(self), self->protection.key_slots, why));
    buffer_free(&features);
    return ok;
}

static bool write_head_if_first(solid_layout *self, failure *why)
{
    buffer head = {0};
    const bool ok = self->out->position > 0 || (compose_head(self, &head, why) &&
                                                output_write(self->out, head.data, head.size, why));
    buffer_free(&head);
    return ok;
}

bool layout_rewrite_head(solid_layout *self, failure *why)
{
    buffer head = {0};
    const bool ok =
        self->out->position == 0 ||
        (compose_head(self, &head, why) && output_patch(self->out, 0, head.data, head.size, why));
    buffer_free(&head);
    return ok;
}

static record_place *place_of_block(const solid_layout *self, const pending_record *record)
{
    return &((block_row *)table_builder_row(&self->blocks, (uint32_t)record->header.number))->place;
}

/* Writes the oldest held blocks, as long as the remaining ones still add up to COPY_DISTANCE. */
static bool release_blocks(solid_layout *self, buffer *spare, failure *why)
{
    pending_records *held = &self->held;
    for (uint64_t size = total_size(held); held->count > 0;) {
        const pending_record oldest = held->items[0];
        size -= stored_size(&oldest);
        if (size < COPY_DISTANCE)
            break;
        place_of_block(self, &oldest)->offset = self->out->position;
        if (!write_record(self, oldest.header, span_of_buffer(&oldest.payload), why))
            return false;
        held->count--;
        memmove(held->items, held->items + 1, held->count * sizeof oldest);
        buffer_free(spare);
        *spare = oldest.payload;
    }
    return true;
}

/* Takes over the payload whatever the result, and leaves `payload` empty. */
static bool add_pending(pending_records *records, record_header header, buffer *payload,
                        failure *why)
{
    const bool ok = array_push(records, ((pending_record){header, *payload}), why);
    if (!ok)
        buffer_free(payload);
    *payload = (buffer){0};
    return ok;
}

bool layout_add_block(solid_layout *self, const record_header *header, const block_label *label,
                      buffer *payload, bool is_vital, failure *why)
{
    const block_row row = {record_place_of(header), *label};
    while (table_builder_count(&self->blocks) <= header->number) {
        if (!table_builder_add(&self->blocks, &row, why))
            return false;
    }
    *(block_row *)table_builder_row(&self->blocks, (uint32_t)header->number) = row;
    return write_head_if_first(self, why) &&
           add_pending(is_vital ? &self->vital : &self->held, *header, payload, why) &&
           release_blocks(self, payload, why);
}

static bool compose_table_page(solid_layout *self, const table_page *page, pending_record *record,
                               failure *why)
{
    return block_table_compose(&record->payload, table_builder_row(&self->blocks, page->first_row),
                               page->rows, why) &&
           record_seal(self->protection.key, &self->id, RECORD_BLOCK_TABLE, page->first_row,
                       &record->payload, &record->header, why);
}

/* How many old rows of the block table may be written again. A merge may fill a small version up,
 * or add an eighth to a larger one. And every commit lists the pages, so the longer that list has
 * become, the more it is worth. */
static uint64_t rows_to_rewrite(const solid_layout *self)
{
    enum { ALWAYS = 16, LIST_FACTOR = 4 };
    const uint64_t list_size = 2 * self->blocks.list.pages.count * RECORD_PLACE_SIZE;
    const uint64_t size = 2 * total_size(&self->vital) + total_size(&self->held) + list_size +
                          (self->protection.recovery_percent > 0 ? LEAST_PARITY : 0);
    const uint64_t room = max_u64(SMALL_VERSION - min_u64(size, SMALL_VERSION),
                                  max_u64(size / 8, LIST_FACTOR * list_size));
    return max_u64(ALWAYS, room / (2 * (uint64_t)BLOCK_ROW_SIZE));
}

/* Adds the new pages of the block table to the vital records, with offsets that are still wrong. */
static bool draft_block_table(solid_layout *self, failure *why)
{
    table_builder_reopen(&self->blocks, rows_to_rewrite(self));
    for (table_page page; (page = table_builder_next_page(&self->blocks)).rows > 0;) {
        pending_record record = {0};
        const bool ok = compose_table_page(self, &page, &record, why) &&
                        add_pending(&self->vital, record.header, &record.payload, why) &&
                        page_list_add(&self->blocks.list, page, why);
        buffer_free(&record.payload);
        if (!ok)
            return false;
    }
    return true;
}

static bool pad_if_worthwhile(solid_layout *self, failure *why)
{
    const uint64_t distance = total_size(&self->held);
    if (distance >= COPY_DISTANCE || total_size(&self->vital) < WORTH_PADDING)
        return true;
    buffer zeros = {0};
    if (!buffer_reserve(&zeros, COPY_DISTANCE, why))
        return false;
    zeros.size = COPY_DISTANCE - (size_t)distance;
    memset(zeros.data, 0, zeros.size);
    const record_header header =
        record_describe(&self->id, RECORD_PADDING, 0, span_of_buffer(&zeros));
    return add_pending(&self->held, header, &zeros, why);
}

static bool hold_key_slots(solid_layout *self, failure *why)
{
    if (self->protection.key == NULL)
        return true;
    const span slots = self->protection.key_slots;
    buffer copy = {0};
    return buffer_append(&copy, slots.data, slots.size, why) &&
           add_pending(&self->held, describe_key_slots(self), &copy, why);
}

static parity_group plan_parity(const solid_layout *self, uint64_t body_end, uint64_t tail_size)
{
    const known_features *features = &self->next.features;
    return parity_plan(&self->id, features->unprotected_from, body_end, tail_size,
                       features->recovery_percent);
}

/* The block table comes last among the vital records, so each page's rows are final in time.
 * `commit_size` counts the commit's record and the record of its signature. */
static bool assign_offsets(solid_layout *self, uint64_t commit_size, failure *why)
{
    uint64_t copy_offset = self->out->position;
    uint64_t offset = copy_offset + total_size(&self->vital) + commit_size;
    FOR_EACH (record, &self->held) {
        if (record->header.type == RECORD_BLOCK)
            place_of_block(self, record)->offset = offset;
        offset += stored_size(record);
    }
    FOR_EACH (record, &self->vital) {
        record_place *place;
        if (record->header.type == RECORD_BLOCK) {
            place = place_of_block(self, record);
        } else {
            const page_list *list = &self->blocks.list;
            table_page *page =
                &list->pages.items[page_list_find(list, (uint32_t)record->header.number)];
            if (!compose_table_page(self, page, record, why))
                return false;
            place = &page->place;
            *place = record_place_of(&record->header);
        }
        place->offset = offset;
        place->copy_offset = copy_offset;
        offset += stored_size(record);
        copy_offset += stored_size(record);
    }
    if (self->next.features.recovery_percent > 0)
        offset = plan_parity(self, offset, commit_size + END_RECORD_SIZE).tail_start;
    self->next.place = (record_place){.offset = offset, .copy_offset = copy_offset};
    self->next.end = offset + commit_size + END_RECORD_SIZE;
    return true;
}

/* Seals the commit's payload in place, which gives the commit's hash, and signs that hash. */
static bool seal_and_sign(solid_layout *self, pending_record *own, pending_record *signature,
                          failure *why)
{
    const layout_protection *protection = &self->protection;
    commit *next = &self->next;
    if (!record_seal(protection->key, &self->id, RECORD_COMMIT, next->version, &own->payload,
                     &own->header, why))
        return false;
    next->place.length = own->header.length;
    memcpy(next->place.hash, own->header.hash, DIGEST_SIZE);
    if (protection->signer == NULL)
        return true;
    uint8_t bytes[COMMIT_SIGNATURE_SIZE];
    signature_make(protection->signer, next->place.hash, bytes);
    return buffer_append(&signature->payload, bytes, sizeof bytes, why) &&
           record_seal(protection->key, &self->id, RECORD_SIGNATURE, next->version,
                       &signature->payload, &signature->header, why);
}

static bool write_both_copies(solid_layout *self, const pending_record *own,
                              const pending_record *signature, failure *why)
{
    const span commit_payload = span_of_buffer(&own->payload);
    const span signature_payload = span_of_buffer(&signature->payload);
    self->tail.size = 0;
    return write_pending(self, &self->vital, why) &&
           write_record(self, own->header, commit_payload, why) &&
           (signature_payload.size == 0 ||
            write_record(self, signature->header, signature_payload, why)) &&
           write_pending(self, &self->held, why) && write_pending(self, &self->vital, why) &&
           commit_compose_tail(&self->tail, &self->id, &self->next, commit_payload,
                               signature_payload, why);
}

static bool write_parity(solid_layout *self, failure *why)
{
    if (self->next.features.recovery_percent == 0)
        return true;
    const parity_group group = plan_parity(self, self->out->position, self->tail.size);
    return parity_write(&group, self->protection.codes, span_of_buffer(&self->tail), self->out,
                        why);
}

static void note_protection(const layout_protection *protection, known_features *features)
{
    note_encryption(protection, features);
    features->is_signed = protection->signer != NULL;
    if (features->is_signed)
        features->signer = protection->signer->signer;
    features->recovery_percent = protection->recovery_percent;
    features->has_parity |= protection->recovery_percent > 0;
}

static uint64_t signed_commit_size(const layout_protection *protection, size_t payload_size)
{
    const uint64_t own = RECORD_HEADER_SIZE + sealed_size(protection->key, payload_size);
    return protection->signer == NULL
               ? own
               : own + RECORD_HEADER_SIZE + sealed_size(protection->key, COMMIT_SIGNATURE_SIZE);
}

bool layout_prepare_commit(solid_layout *self, const version_summary *summary, extent root,
                           failure *why)
{
    if (!draft_block_table(self, why) || !pad_if_worthwhile(self, why) ||
        !hold_key_slots(self, why))
        return false;
    note_protection(&self->protection, &self->next.features);
    self->next.summary = *summary;
    self->next.directory = root;
    self->next.block_table = self->blocks.list; /* borrowed, so `next` is never freed */
    pending_record own = {0};
    pending_record signature = {0};
    const bool ok =
        commit_compose(&own.payload, &self->next, why) &&
        assign_offsets(self, signed_commit_size(&self->protection, own.payload.size), why) &&
        commit_compose(&own.payload, &self->next, why) &&
        seal_and_sign(self, &own, &signature, why) &&
        write_both_copies(self, &own, &signature, why);
    buffer_free(&own.payload);
    buffer_free(&signature.payload);
    free_pending(&self->held);
    free_pending(&self->vital);
    return ok && write_parity(self, why);
}

bool layout_commit(solid_layout *self, failure *why)
{
    self->next = successor_of(&self->next);
    return output_write(self->out, self->tail.data, self->tail.size, why);
}
