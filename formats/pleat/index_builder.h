/* The index of an archive that is being written. It gathers rows, and turns them and a version's
 * entries into pages, of which it stores only those that the version before does not have. */
#ifndef PLEAT_FORMATS_PLEAT_INDEX_BUILDER_H
#define PLEAT_FORMATS_PLEAT_INDEX_BUILDER_H

#include "formats/pleat/index.h"
#include "formats/pleat/paging.h"

typedef enum page_class {
    PAGE_VITAL,    /* names and extents: compressed, and stored twice */
    PAGE_HASHES,   /* incompressible, and files can be extracted without them */
    PAGE_DIRECTORY /* vital too, but of no use to later versions, which share the other pages */
} page_class;

/* Puts pages into blocks. No page may span two blocks. */
typedef struct page_store {
    bool (*put)(struct page_store *self, page_class class, span page, extent *where, failure *why);
} page_store;

typedef struct index_builder {
    table_builder tables[TABLE_BLOCKS];
    known_pages known_pages; /* the latest version's pages of entries */
    arena known_bytes;       /* holds their keys and bytes, unless they are the base's */
    buffer comment;          /* the latest version's */
    buffer preferences;      /* the latest version's */
    uint32_t unexamined;     /* as in a directory */
    bool has_unwrapped;      /* as in the features */
    bool has_version;        /* false until a new archive has stored its first version */
    arena pool;
} index_builder;

/* Goes on from `base`, which must outlive the builder; NULL starts a new archive. Free the builder
 * whatever the result. */
bool index_builder_start(index_builder *self, solid_index *base, failure *why);
void index_builder_free(index_builder *self);

/* Adds a row of contents and its digest. `number` gets the row's. Before the version is stored,
 * index_builder_place_content() must give the row its extents, which it copies. */
bool index_builder_add_content(index_builder *self, const uint8_t digest[DIGEST_SIZE],
                               uint32_t *number, failure *why);
bool index_builder_place_content(index_builder *self, uint32_t number, const extent *extents,
                                 size_t count, failure *why);
/* The same for an unwrapped content, whose label's name must outlive the builder. */
bool index_builder_place_unwrapped(index_builder *self, uint32_t number, const unwrapped_row *parts,
                                   failure *why);
bool index_builder_add_chunk(index_builder *self, const chunk_row *chunk, failure *why);

typedef struct snapshot {
    const solid_entry *entries; /* in the order of their keys */
    size_t count;
    span comment;
    span preferences;
} snapshot;

/* Whether the latest version has exactly these entries and texts, and no row is new. */
bool index_builder_has_snapshot(const index_builder *self, const snapshot *version, bool *has_it,
                                failure *why);
/* Stores the version's new pages, and last its directory. `changes` is for its commit. */
bool index_builder_store(index_builder *self, const snapshot *version, page_store *store,
                         extent *root, change_record *changes, failure *why);

/* Starts a builder from the table of this kind in `base`, or an empty one if `base` is NULL. */
bool table_builder_start(table_builder *table, table_kind kind, solid_index *base, failure *why);

#endif
