/* `info` for people: a labelled line for each fact, within 80 columns. */
#include "archiver/ui/info.h"
#include "archiver/ui/text.h"

#include <inttypes.h>
#include <stdarg.h>

enum { LABEL_WIDTH = 12 };

/* An empty label goes on with the fact above. */
__attribute__((format(printf, 2, 3))) static void print_fact(const char *label, const char *format,
                                                             ...)
{
    va_list values;
    va_start(values, format);
    printf("%-*s", LABEL_WIDTH, label);
    vprintf(format, values);
    putchar('\n');
    va_end(values);
}

static short_text count_of(uint64_t count, const char *noun)
{
    short_text counted;
    snprintf(counted.text, sizeof counted.text, "%" PRIu64 " %s%s", count, noun,
             count == 1 ? "" : "s");
    return counted;
}

static void print_size(const char *label, uint64_t size)
{
    enum { SMALLEST_ROUNDED = 1000 };
    if (size == SIZE_UNKNOWN)
        print_fact(label, "unknown");
    else if (size < SMALLEST_ROUNDED)
        print_fact(label, "%s", count_of(size, "byte").text);
    else
        print_fact(label, "%s (%" PRIu64 " bytes)", format_size(size).text, size);
}

static void print_file(const archive_facts *facts)
{
    if (facts->format_version > 0)
        print_fact("Format:", "%s, version %u", facts->format.text, facts->format_version);
    else
        print_fact("Format:", "%s%s", facts->format.text,
                   facts->is_one_file ? ", one compressed file" : "");
    if (facts->offset > 0)
        print_fact("", "behind %s of other data, as in a self-extractor",
                   format_size(facts->offset).text);
    print_size("Size:", facts->size);
    if (facts->missing_parts > 0)
        print_fact("Parts:", "%zu, with %zu missing", facts->parts, facts->missing_parts);
    else if (facts->parts > 1)
        print_fact("Parts:", "%zu", facts->parts);
}

static void print_entries(const archive_info *info)
{
    const uint64_t others = info->all.entries - info->files - info->folders;
    print_size("Unpacked:", info->all.size);
    print_fact("Entries:", "%" PRIu64 " (%s, %s%s%s)", info->all.entries,
               count_of(info->files, "file").text, count_of(info->folders, "folder").text,
               others > 0 ? ", " : "", others > 0 ? count_of(others, "other").text : "");
    if (info->has_problems)
        print_fact("", "these figures cover only what could be read");
    for (size_t i = 0; i < info->methods.count; i++) {
        const method_total *used = &info->methods.items[i];
        const char *label = i == 0 ? "Methods:" : "";
        if (info_method(info, used) == NULL)
            print_fact(label, "not shown for this format");
        else if (info->methods.count == 1)
            print_fact(label, "%s", info_method(info, used));
        else
            print_fact(label, "%s (%s, %s)", info_method(info, used),
                       count_of(used->total.entries, "file").text,
                       format_size(used->total.size).text);
    }
}

static void print_keys(const archive_facts *facts)
{
    if (facts->recipients > 0)
        print_fact("Keys:", "%s%s of age", facts->has_password ? "a password, and " : "",
                   count_of(facts->recipients, "recipient").text);
    else if (facts->has_password)
        print_fact("Keys:", "a password");
}

static void print_encryption(const archive_info *info)
{
    static const char *const names[] = {[CIPHER_AES128] = "AES-128",
                                        [CIPHER_AES192] = "AES-192",
                                        [CIPHER_AES256] = "AES-256",
                                        [CIPHER_ZIPCRYPTO] = "ZipCrypto, which is weak",
                                        [CIPHER_XCHACHA20] = "XChaCha20-Poly1305",
                                        [CIPHER_UNSUPPORTED] = "a cipher that pleat does not read"};
    const char *label = "Encryption:";
    if (!info_is_encrypted(info)) {
        print_fact(label, "none");
        return;
    }
    uint64_t counted = 0;
    for (cipher_kind cipher = CIPHER_NONE; cipher <= CIPHER_UNSUPPORTED; cipher++)
        counted += info->files_with[cipher];
    for (cipher_kind cipher = CIPHER_NONE; cipher <= CIPHER_UNSUPPORTED; cipher++) {
        if (!info_has_cipher(info, cipher))
            continue;
        if (info->files_with[cipher] == counted)
            print_fact(label, "%s", names[cipher]);
        else
            print_fact(label, "%s (%s)", names[cipher],
                       count_of(info->files_with[cipher], "file").text);
        label = "";
    }
    if (info->files_with[CIPHER_NONE] > 0)
        print_fact("", "none (%s)", count_of(info->files_with[CIPHER_NONE], "file").text);
    print_fact("Names:", "%s",
               info->facts.cipher != CIPHER_NONE ? "hidden: the list of entries is encrypted too"
                                                 : "visible to anyone, as are sizes and times");
    print_keys(&info->facts);
    if (info->facts.cipher == CIPHER_NONE)
        print_fact("Hidden:", "only the content of files, on which no password was tried");
}

static void print_signer(const archive_facts *facts)
{
    const signer_text named = minisign_spell(&facts->signer);
    switch (facts->signature) {
    case SIGNATURE_NONE:
        print_fact("Signer:", "none");
        return;
    case SIGNATURE_HIDDEN:
        print_fact("Signer:", "hidden: it has a signature, which is encrypted and not checked");
        return;
    case SIGNATURE_INVALID:
        print_fact("Signer:", "unknown: its signature is damaged or forged");
        return;
    case SIGNATURE_VALID:
    case SIGNATURE_TRUSTED:
        print_fact("Signer:", "%s", named.id);
        print_fact("", "%s", named.key);
        print_fact("", "%s",
                   facts->signature == SIGNATURE_TRUSTED
                       ? "the signature fits this key, which is one that you named"
                       : "the signature fits this key; --signed-by checks whose key it is");
        print_fact("", "the content was not checked against it; 'pleat test' does that");
    }
}

static void print_versions(const archive_facts *facts)
{
    if (facts->recovery_percent > 0)
        print_fact("Parity:", "%u%%, as recovery data for 'pleat repair'", facts->recovery_percent);
    else if (facts->is_locked)
        print_fact("Parity:", "%s",
                   facts->has_parity ? "yes, as recovery data for 'pleat repair'"
                                     : "none for the newest version");
    else
        print_fact("Parity:", "%s", facts->has_parity ? "only for earlier versions" : "none");
    if (facts->is_locked)
        print_fact("Versions:", "%" PRIu64, facts->versions);
    else
        print_fact("Versions:", "%" PRIu64 "; this is version %" PRIu64 ", of %s", facts->versions,
                   facts->version, format_local_time(facts->version_time, true).text);
}

static void print_plugins(const archive_facts *facts)
{
    static const char *const kinds[] = {
        [PLUGIN_CODEC] = "", [PLUGIN_FILTER] = " (filter)", [PLUGIN_UNWRAPPER] = " (unwrapper)"};
    const char *label = "Plugins:";
    if (facts->plugins.all.count == 0)
        print_fact(label, "none");
    FOR_EACH (each, &facts->plugins.all) {
        printf("%-*s", LABEL_WIDTH, label);
        print_safely(stdout, each->name);
        printf("%s%s\n", kinds[each->kind], each->is_installed ? "" : ": not installed");
        label = "";
    }
    if (facts->version > 1 && facts->plugins.all.count > 0)
        print_fact("", "for versions 1 to %" PRIu64 " together", facts->version);
}

static void print_hidden(const archive_info *info)
{
    const archive_facts *facts = &info->facts;
    const char *more = facts->hides_parts ? "and any further parts"
                       : container_has(info->container, KEEPS_COMMENT)
                           ? "the plugins and any comment"
                           : "and the plugins";
    print_fact("Hidden:", "the entries, their sizes and methods, %s", more);
    print_fact("", "give %s to see them",
               facts->recipients == 0 ? "the password with --password-file"
               : facts->has_password  ? "--password-file or --identity"
                                      : "a recipient's key with --identity");
}

void print_info(const archive_info *info)
{
    const archive_facts *facts = &info->facts;
    print_file(facts);
    if (!facts->is_locked)
        print_entries(info);
    print_encryption(info);
    if (facts->versions > 0) {
        print_signer(facts);
        print_versions(facts);
    }
    if (facts->is_locked)
        print_hidden(info);
    else
        print_plugins(facts);
    if (facts->unread != NULL)
        print_fact("Not read:", "%s", facts->unread);
    /* It comes last, so that a line of it that wraps cannot stand among the facts. */
    print_lines(stdout, "Comment:    ", facts->comment);
}
