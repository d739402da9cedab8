/* The name that a user gives to a version of an archive. */
#ifndef PLEAT_FORMATS_VERSION_LABEL_H
#define PLEAT_FORMATS_VERSION_LABEL_H

enum { VERSION_LABEL_MAX = 255 };

typedef struct version_label {
    char text[VERSION_LABEL_MAX + 1]; /* empty if the version has none */
} version_label;

#endif
