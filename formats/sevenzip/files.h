/* 7zFormat.txt, "FilesInfo": the names, times and attributes of the entries. */
#ifndef PLEAT_FORMATS_SEVENZIP_FILES_H
#define PLEAT_FORMATS_SEVENZIP_FILES_H

#include "formats/sevenzip/parser.h"

/* The index has its streams already. An entry without a name gets `default_name`. */
bool sevenzip_parse_files(sevenzip_parser *from, const char *default_name, sevenzip_index *into);

#endif
