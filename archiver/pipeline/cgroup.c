#include "archiver/pipeline/cgroup.h"

#include "formats/base/buffer.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Version 2 has one tree of groups, and version 1 a tree for each controller. */
typedef struct hierarchy {
    const char *controller; /* as /proc/self/cgroup names it, and its folder in /sys/fs/cgroup */
    const char *quota_file; /* each may be NULL */
    const char *period_file;
    const char *memory_file;
} hierarchy;

static const hierarchy hierarchies[] = {
    {"", "cpu.max", NULL, "memory.max"},
    {"cpu", "cpu.cfs_quota_us", "cpu.cfs_period_us", NULL},
    {"memory", NULL, NULL, "memory.limit_in_bytes"},
};

/* Reads up to two numbers. A missing file, "max" and -1 all give 0, which means no limit. */
static bool read_numbers(const hierarchy *tree, const char *group, const char *name,
                         uint64_t numbers[2])
{
    numbers[0] = numbers[1] = 0;
    if (name == NULL)
        return false;
    char path[PATH_MAX + 64];
    snprintf(path, sizeof path, "/sys/fs/cgroup%s%s%s/%s", *tree->controller != '\0' ? "/" : "",
             tree->controller, group, name);
    FILE *file = fopen(path, "re");
    if (file == NULL)
        return false;
    char text[64];
    if (fgets(text, sizeof text, file) != NULL && text[0] != '-') {
        char *rest;
        numbers[0] = strtoull(text, &rest, 10);
        numbers[1] = strtoull(rest, NULL, 10);
    }
    fclose(file);
    return true;
}

/* Returns whether the group is there. */
static bool apply_group(const hierarchy *tree, const char *group, cgroup_limits *limits)
{
    uint64_t quota[2], period[2], memory[2];
    const bool has_quota = read_numbers(tree, group, tree->quota_file, quota);
    const bool has_memory = read_numbers(tree, group, tree->memory_file, memory);
    if (quota[0] > 0 && read_numbers(tree, group, tree->period_file, period))
        quota[1] = period[0];
    if (quota[0] > 0 && quota[1] > 0)
        limits->cores = min_u64(limits->cores, (quota[0] - 1) / quota[1] + 1);
    if (memory[0] > 0)
        limits->memory = min_u64(limits->memory, memory[0]);
    return has_quota || has_memory;
}

/* Under version 1 a container has its own group mounted as the root, but is told the path from the
 * host's root. So leading components are dropped until the rest is found. */
static char *apply_own_group(const hierarchy *tree, char *group, cgroup_limits *limits)
{
    for (char *rest = group; rest != NULL; rest = *rest != '\0' ? strchr(rest + 1, '/') : NULL) {
        if (apply_group(tree, rest, limits) || *tree->controller == '\0')
            return rest;
    }
    return group;
}

static void apply_hierarchy(const hierarchy *tree, const char *own_group, cgroup_limits *limits)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", strcmp(own_group, "/") == 0 ? "" : own_group);
    char *group = apply_own_group(tree, path, limits);
    for (char *slash; (slash = strrchr(group, '/')) != NULL;) {
        *slash = '\0';
        apply_group(tree, group, limits);
    }
}

static bool has_controller(const char *list, const char *controller)
{
    for (size_t length;; list += length + 1) {
        length = strcspn(list, ",");
        if (length == strlen(controller) && strncmp(list, controller, length) == 0)
            return true;
        if (list[length] == '\0')
            return false;
    }
}

cgroup_limits cgroup_find_limits(void)
{
    cgroup_limits limits = {UINT64_MAX, UINT64_MAX};
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (file == NULL) {
        for (size_t i = 0; i < COUNT_OF(hierarchies); i++)
            apply_group(&hierarchies[i], "", &limits);
        return limits;
    }
    /* Each line is NUMBER:CONTROLLERS:GROUP. */
    for (char line[PATH_MAX]; fgets(line, sizeof line, file) != NULL;) {
        line[strcspn(line, "\n")] = '\0';
        char *group = line;
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        for (size_t i = 0; group != NULL && i < COUNT_OF(hierarchies); i++) {
            if (has_controller(controllers, hierarchies[i].controller))
                apply_hierarchy(&hierarchies[i], group, &limits);
        }
    }
    fclose(file);
    return limits;
}
