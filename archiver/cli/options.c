#include "archiver/cli/options.h"

#include <string.h>

const option_spec option_specs[OPTION_COUNT] = {
    [OPTION_AGAINST] = {"against", 0, VALUE_TEXT, "ARCHIVE",
                        "compare with this archive, and not the disk"},
    [OPTION_ALLOW_EMPTY] = {"allow-empty", 0, VALUE_NONE, NULL,
                            "let --sync drop all that a PATH held"},
    [OPTION_ALL_VERSIONS] = {"all-versions", 0, VALUE_NONE, NULL,
                             "a folder for each version, named by its date"},
    [OPTION_AT] = {"at", 0, VALUE_TEXT, "VERSION",
                   "a number (-1 is the newest), a date or a label"},
    [OPTION_CACHE] = {"cache", 0, VALUE_SIZE, "SIZE", "keep this much decoded (default: 256M)"},
    [OPTION_CHECKSUM] = {"checksum", 0, VALUE_TEXT, "KIND",
                         "blake2b (default, with CRC-32) or crc32 alone"},
    [OPTION_CODEC_OPTION] = {"option", 'o', VALUE_TEXT, "KEY=VALUE",
                             "a setting of the method, such as block=32M"},
    [OPTION_DATE] = {"date", 0, VALUE_TEXT, "DATE", "date the new version so, and not now"},
    [OPTION_DECRYPT] = {"decrypt", 0, VALUE_NONE, NULL, "write what was encrypted as plain data"},
    [OPTION_DEREFERENCE] = {"dereference", 0, VALUE_NONE, NULL,
                            "pack what symbolic links point to"},
    [OPTION_DIGESTS] = {"digests", 0, VALUE_NONE, NULL, "print what 'b2sum -l 256 -c' accepts"},
    [OPTION_DIRECTORY] = {"directory", 'C', VALUE_TEXT, "DIR", "work in this folder"},
    [OPTION_DRY_RUN] = {"dry-run", 0, VALUE_NONE, NULL,
                        "name what would be done, and write nothing"},
    [OPTION_ENCODING] = {"encoding", 0, VALUE_TEXT, "NAME",
                         "the code page of names, lists and passwords"},
    [OPTION_ENCRYPT] = {"encrypt", 0, VALUE_NONE, NULL,
                        "with a password; in ZIP, names stay visible"},
    [OPTION_EXCLUDE] = {"exclude", 'x', VALUE_TEXT, "GLOB", "leave out what matches, at any depth"},
    [OPTION_EXCLUDE_CACHES] = {"exclude-caches", 0, VALUE_NONE, NULL,
                               "leave out the content of tagged cache folders"},
    [OPTION_EXCLUDE_FROM] = {"exclude-from", 0, VALUE_TEXT, "FILE", "read such globs, one a line"},
    [OPTION_FILES_FROM] = {"files-from", 0, VALUE_TEXT, "FILE", "read more names, one a line"},
    [OPTION_FOLDERS] = {"folders", 0, VALUE_NONE, NULL, "totals for each folder, largest first"},
    [OPTION_FORCE] = {"force", 'f', VALUE_NONE, NULL, "replace the output if it exists"},
    [OPTION_FOREGROUND] = {"foreground", 0, VALUE_NONE, NULL,
                           "stay, and show read errors; Ctrl-C unmounts"},
    [OPTION_FORGET] = {"forget", 0, VALUE_TEXT, "PATTERN", "take these files out of every version"},
    [OPTION_FORMAT] = {"format", 0, VALUE_TEXT, "NAME",
                       "zip, tar, tar.gz...; by default the suffix decides"},
    [OPTION_GITIGNORE] = {"gitignore", 0, VALUE_NONE, NULL, "leave out .git and what git ignores"},
    [OPTION_HELP] = {"help", 'h', VALUE_NONE, NULL, "show this help"},
    [OPTION_IDENTITY] = {"identity", 0, VALUE_TEXT, "FILE", "decrypt with this secret key of age"},
    [OPTION_JSON] = {"json", 0, VALUE_NONE, NULL, "print one JSON object"},
    [OPTION_JUNK_PATHS] = {"junk-paths", 'j', VALUE_NONE, NULL, "drop all folders from the names"},
    [OPTION_KEEP] = {"keep", 0, VALUE_COUNT, "N", "how many of the newest versions stay"},
    [OPTION_KEEP_DAILY] = {"keep-daily", 0, VALUE_COUNT, "N",
                           "the last version of each of N days stays"},
    [OPTION_KEEP_METADATA] = {"keep-metadata", 0, VALUE_NONE, NULL,
                              "restore owners, attributes, ACLs and devices"},
    [OPTION_KEEP_MONTHLY] = {"keep-monthly", 0, VALUE_COUNT, "N", "and that of N months"},
    [OPTION_KEEP_SETUID] = {"keep-setuid", 0, VALUE_NONE, NULL, "restore setuid and setgid bits"},
    [OPTION_KEEP_WEEKLY] = {"keep-weekly", 0, VALUE_COUNT, "N", "and that of N weeks"},
    [OPTION_KEEP_YEARLY] = {"keep-yearly", 0, VALUE_COUNT, "N", "and that of N years"},
    [OPTION_LABEL] = {"label", 0, VALUE_TEXT, "TEXT", "name the new version, for --at"},
    [OPTION_LEVEL] = {"level", 'L', VALUE_COUNT, "N",
                      "higher is smaller and slower; -1 to -9 for short"},
    [OPTION_LITERAL] = {"literal", 0, VALUE_NONE, NULL,
                        "take * ? [ in patterns as plain characters"},
    [OPTION_MAX_ENTRIES] = {"max-entries", 0, VALUE_COUNT, "N",
                            "refuse an archive with more entries"},
    [OPTION_MAX_SIZE] = {"max-size", 0, VALUE_SIZE, "SIZE",
                         "refuse an archive that unpacks to more"},
    [OPTION_MEMORY] = {"memory", 0, VALUE_SIZE, "SIZE", "use fewer threads to stay below this"},
    [OPTION_METADATA] = {"metadata", 0, VALUE_NONE, NULL,
                         "also modes, owners, times, attributes and links"},
    [OPTION_METHOD] = {"method", 'm', VALUE_TEXT, "NAME",
                       "such as deflate or bwt; see 'pleat codecs'"},
    [OPTION_METHOD_FOR] = {"method-for", 0, VALUE_TEXT, "RULE",
                           "GLOB=METHOD[:LEVEL][,KEY=VALUE]; first match"},
    [OPTION_NAMES] = {"names", 0, VALUE_NONE, NULL, "only the names, one a line"},
    [OPTION_NEW_PASSWORD] = {"new-password", 0, VALUE_NONE, NULL,
                             "ask for a password to replace the present one"},
    [OPTION_NEW_PASSWORD_FILE] = {"new-password-file", 0, VALUE_TEXT, "FILE",
                                  "take that password from its first line"},
    [OPTION_NO_MAC_METADATA] = {"no-mac-metadata", 0, VALUE_NONE, NULL,
                                "leave out __MACOSX and .DS_Store"},
    [OPTION_NO_RECURSE] = {"no-recurse", 0, VALUE_NONE, NULL, "pack a folder without its content"},
    [OPTION_NO_SAME_OWNER] = {"no-same-owner", 0, VALUE_NONE, NULL,
                              "do not restore owners and groups"},
    [OPTION_NO_SAME_PERMISSIONS] = {"no-same-permissions", 0, VALUE_NONE, NULL,
                                    "apply the umask to recorded modes"},
    [OPTION_NULL] = {"null", 0, VALUE_NONE, NULL, "names in --files-from and --names end in NUL"},
    [OPTION_ONE_FILE_SYSTEM] = {"one-file-system", 0, VALUE_NONE, NULL,
                                "leave out the content of mount points"},
    [OPTION_ONE_TOP_LEVEL] = {"one-top-level", 0, VALUE_NONE, NULL,
                              "put loose entries into a folder of their own"},
    [OPTION_OVERWRITE] = {"overwrite", 0, VALUE_NONE, NULL,
                          "replace existing files without asking"},
    [OPTION_PASSWORD_FILE] = {"password-file", 0, VALUE_TEXT, "FILE",
                              "take the password from its first line"},
    [OPTION_PLUGIN_DIR] = {"plugin-dir", 0, VALUE_TEXT, "DIR", "look for plugins here first"},
    [OPTION_PREFIX] = {"prefix", 0, VALUE_TEXT, "DIR", "put all entries under this folder"},
    [OPTION_QUIET] = {"quiet", 'q', VALUE_NONE, NULL, "show only problems"},
    [OPTION_RANGE] = {"range", 0, VALUE_TEXT, "A-B",
                      "only bytes A to B, from 0; also A- and -LAST"},
    [OPTION_RECIPIENT] = {"recipient", 0, VALUE_TEXT, "KEY",
                          "encrypt for age1..., or a file of such keys"},
    [OPTION_RECOVERY] = {"recovery", 0, VALUE_TEXT, "N%", "add so much parity, for 'pleat repair'"},
    [OPTION_REPRODUCIBLE] = {"reproducible", 0, VALUE_NONE, NULL, "fixed times and plain modes"},
    [OPTION_RUN] = {"run", 0, VALUE_TEXT, "NAME", "store the output of the program after --"},
    [OPTION_SALVAGE] = {"salvage", 0, VALUE_NONE, NULL,
                        "find the entries if the directory is lost"},
    [OPTION_SIGN] = {"sign", 0, VALUE_TEXT, "FILE", "sign with this secret key of minisign"},
    [OPTION_SIGN_PASSWORD_FILE] = {"sign-password-file", 0, VALUE_TEXT, "FILE",
                                   "take that key's password from here"},
    [OPTION_SIGNED_BY] = {"signed-by", 0, VALUE_TEXT, "FILE",
                          "refuse unless this minisign key has signed"},
    [OPTION_SKIP_EXISTING] = {"skip-existing", 0, VALUE_NONE, NULL,
                              "keep existing files without asking"},
    [OPTION_SPARSE] = {"sparse", 0, VALUE_NONE, NULL,
                       "in tar, leave out holes; 7-Zip misreads that"},
    [OPTION_STDIN] = {"stdin", 0, VALUE_TEXT, "NAME", "store standard input under this name"},
    [OPTION_STRIP_COMPONENTS] = {"strip-components", 0, VALUE_COUNT, "N",
                                 "drop the first N folders of each name"},
    [OPTION_SYNC] = {"sync", 0, VALUE_NONE, NULL,
                     "as --update, and drop what is gone from each PATH"},
    [OPTION_THREADS] = {"threads", 'T', VALUE_COUNT, "N", "use this many cores (default: all)"},
    [OPTION_TIME_LIMIT] = {"time-limit", 0, VALUE_COUNT, "SECONDS",
                           "call a case hung after this long"},
    [OPTION_UPDATE] = {"update", 'u', VALUE_NONE, NULL, "take only files that are new or changed"},
    [OPTION_VERBOSE] = {"verbose", 'v', VALUE_NONE, NULL,
                        "name each entry; in a list, show all its details"},
    [OPTION_VERIFY] = {"verify", 0, VALUE_NONE, NULL, "decode all that is written, and compare"},
    [OPTION_VOLUME_SIZE] = {"volume-size", 0, VALUE_SIZE, "SIZE",
                            "write the archive in parts of this size"},
    [OPTION_WITH] = {"with", 0, VALUE_TEXT, "NAME", "let this plugin take the files that it knows"},
    [OPTION_WITHOUT] = {"without", 0, VALUE_TEXT, "NAME",
                        "keep a plugin such as jpeg from its files"},
};

/* A password that is read from /dev/stdin would take its bytes out of what --stdin stores. */
static bool names_stdin(const arguments *given, const char *file)
{
    return strcmp(file, "-") == 0 ||
           (has_option(given, OPTION_STDIN) &&
            (strcmp(file, "/dev/stdin") == 0 || strcmp(file, "/dev/fd/0") == 0 ||
             strcmp(file, "/proc/self/fd/0") == 0));
}

size_t count_options_on_stdin(const arguments *given)
{
    static const option_id readers[] = {
        OPTION_FILES_FROM,         OPTION_EXCLUDE_FROM, OPTION_PASSWORD_FILE,
        OPTION_IDENTITY,           OPTION_RECIPIENT,    OPTION_SIGN,
        OPTION_SIGN_PASSWORD_FILE, OPTION_SIGNED_BY,    OPTION_NEW_PASSWORD_FILE};
    size_t count = has_option(given, OPTION_STDIN);
    for (size_t i = 0; i < COUNT_OF(readers); i++) {
        const text_list files = given->values[readers[i]];
        for (size_t k = 0; k < files.count; k++)
            count += names_stdin(given, files.items[k]);
    }
    return count;
}

option_id option_of_letter(char letter)
{
    for (option_id id = OPTION_NONE + 1; id < OPTION_COUNT; id++) {
        if (option_specs[id].letter == letter)
            return id;
    }
    return OPTION_NONE;
}

bool option_awaits_value(const char *word)
{
    if (word[0] != '-')
        return false;
    if (word[1] == '-') {
        for (option_id id = OPTION_NONE + 1; id < OPTION_COUNT; id++) {
            if (strcmp(option_specs[id].name, word + 2) == 0)
                return option_specs[id].kind != VALUE_NONE;
        }
        return false;
    }
    for (const char *letter = word + 1; *letter != '\0'; letter++) {
        if (option_specs[option_of_letter(*letter)].kind != VALUE_NONE)
            return letter[1] == '\0';
    }
    return false;
}
