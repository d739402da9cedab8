#include "archiver/fs/identity_table.h"

const uint32_t *identity_table_find(const identity_table *table, const disk_file *file)
{
    const file_identity key = disk_file_identity(file);
    return name_table_find(&table->numbers, (const char *)&key, sizeof key);
}

bool identity_table_set(identity_table *table, const disk_file *file, uint32_t number, failure *why)
{
    const file_identity key = disk_file_identity(file);
    const char *kept = arena_copy(&table->keys, &key, sizeof key, why);
    return kept != NULL && name_table_set(&table->numbers, kept, sizeof key, number, why);
}

void identity_table_free(identity_table *table)
{
    name_table_free(&table->numbers);
    arena_free(&table->keys);
}
