/* 7zFormat.txt, "Folder": the coders of one folder, and how they are connected. */
#ifndef PLEAT_FORMATS_SEVENZIP_FOLDER_H
#define PLEAT_FORMATS_SEVENZIP_FOLDER_H

#include "formats/sevenzip/parser.h"

/* Succeeds only if the coders form a tree, whose leaves are the packed streams. */
bool sevenzip_parse_folder(sevenzip_parser *from, sevenzip_folder *into);

#endif
