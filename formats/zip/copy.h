/* Gives a writer the entries of another ZIP file, without decoding them. */
#ifndef PLEAT_FORMATS_ZIP_COPY_H
#define PLEAT_FORMATS_ZIP_COPY_H

#include "formats/zip/writer.h"

/* Copies an entry of another archive as it is, with all of its headers. */
bool zip_copy_entry(zip_writer *zip, const zip_reader *from, const zip_entry *member, failure *why);
/* Likewise, under another name. It is not aligned. */
bool zip_copy_renamed(zip_writer *zip, const zip_reader *from, const zip_entry *member,
                      const char *name, failure *why);

#endif
