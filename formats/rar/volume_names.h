/* RAR names its volumes x.part1.rar, x.part2.rar and so on, or else x.rar, x.r00 to x.r99, x.s00.
 * In either scheme the first may be a self-extractor that ends in .exe or .sfx. */
#ifndef PLEAT_FORMATS_RAR_VOLUME_NAMES_H
#define PLEAT_FORMATS_RAR_VOLUME_NAMES_H

#include <limits.h>
#include <stdbool.h>

/* Where volumes were renamed to the other scheme, this finds them too. If there is no such file,
 * the name is the one that was expected. */
void rar_name_next_volume(const char *path, bool has_part_names, char next[PATH_MAX]);
/* Names the first volume. False if `path` is named like a first volume itself. */
bool rar_name_first_volume(const char *path, bool has_part_names, char first[PATH_MAX]);

#endif
