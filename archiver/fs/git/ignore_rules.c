#include "archiver/fs/git/ignore_rules.h"

#include "archiver/names/glob.h"
#include "archiver/names/paths.h"

#include <string.h>

typedef struct ignore_rule {
    const char *glob;
    size_t prefix_length;
    bool is_negated;
    bool needs_directory;
    bool is_anchored; /* it has a slash, so it is about the path and not the last name */
    const struct ignore_rule *next;
} ignore_rule;

/* Without a carriage return, and without closing spaces that no backslash protects. */
static size_t trimmed_length(const char *line, size_t length)
{
    length -= length > 0 && line[length - 1] == '\r';
    size_t kept = 0;
    for (size_t at = 0; at < length; at++) {
        const bool is_space = line[at] == ' ';
        at += line[at] == '\\' && at + 1 < length;
        kept = is_space ? kept : at + 1;
    }
    return kept;
}

static bool add_rule(ignore_rules *rules, const char *line, size_t length, size_t prefix_length,
                     arena *pool, failure *why)
{
    if (length == 0 || line[0] == '#')
        return true;
    ignore_rule rule = {.prefix_length = prefix_length, .next = rules->first};
    rule.is_negated = line[0] == '!';
    line += rule.is_negated;
    length -= rule.is_negated;
    rule.needs_directory = length > 0 && line[length - 1] == '/';
    length -= rule.needs_directory;
    rule.is_anchored = memchr(line, '/', length) != NULL;
    const bool has_root = length > 0 && line[0] == '/';
    char *glob = arena_text(pool, line + has_root, length - has_root, why);
    if (glob == NULL)
        return false;
    rule.glob = rules->ignores_case ? path_fold_case(glob) : glob;
    rules->first = arena_copy(pool, &rule, sizeof rule, why);
    return rules->first != NULL;
}

bool ignore_rules_add(ignore_rules *rules, const char *text, size_t prefix_length, arena *pool,
                      failure *why)
{
    for (const char *line = text; *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        if (!add_rule(rules, line, trimmed_length(line, length), prefix_length, pool, why))
            return false;
        line += length + (line[length] == '\n');
    }
    return true;
}

bool ignore_rules_match(const ignore_rules *rules, const char *path, bool is_directory)
{
    const char *last_name = path_leaf(path);
    for (const ignore_rule *rule = rules->first; rule != NULL; rule = rule->next) {
        if ((is_directory || !rule->needs_directory) &&
            glob_matches_path(rule->glob,
                              rule->is_anchored ? path + rule->prefix_length : last_name))
            return !rule->is_negated;
    }
    return false;
}
