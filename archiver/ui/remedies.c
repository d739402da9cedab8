#include "archiver/ui/remedies.h"

#include <stdio.h>

static const char *const words[] = {
    [REMEDY_NONE] = "",
    [REMEDY_SALVAGE] = "; --salvage reads what is left",
    [REMEDY_SALVAGE_OR_OLDER] = "; --salvage reads what is left, and --at an older version",
    [REMEDY_SALVAGE_TO_EXTRACT] = "; 'pleat extract --salvage' recovers the intact entries",
    [REMEDY_SALVAGE_TO_KEEP] = "; --salvage keeps the entries",
    [REMEDY_SALVAGE_TO_OMIT] = "; --salvage leaves out a damaged one",
    [REMEDY_SALVAGE_A_COPY] = "; --salvage reads the update's files from a copy of those bytes",
    [REMEDY_SALVAGE_A_COPY_OR_DROP] =
        "; --salvage reads them from a copy of those bytes, and 'pleat compact -f' drops them",
    [REMEDY_REPAIR] = "; run 'pleat repair'",
    [REMEDY_REPAIR_IN_PART] = "; 'pleat repair' mends a part of it",
    [REMEDY_REPAIR_OR_SALVAGE] = "; run 'pleat repair', or read it with --salvage",
    [REMEDY_RESTORE_END] = "; an update or 'pleat compact' restores its end",
    [REMEDY_TEST] = "; 'pleat test' says what is affected",
    [REMEDY_CONVERT] = "; 'pleat convert' writes it anew",
    [REMEDY_DROP_RECOVERY] =
        "; the archive's recovery data needs it, unless --recovery 0 drops that",
    [REMEDY_MORE_MEMORY] = "; raise the limit with --memory",
    [REMEDY_MORE_MEMORY_OR_SMALLER_BLOCK] =
        "; raise --memory, or choose a smaller block with -o block=SIZE",
    [REMEDY_HIGHER_SIZE_LIMIT] = "; raise the limit with --max-size",
    [REMEDY_HIGHER_ENTRY_LIMIT] = "; raise the limit with --max-entries",
    [REMEDY_INSTALL_PLUGIN] = "; install it, or give its folder with --plugin-dir",
    [REMEDY_INSTALL_PLUGINS] = "; install them, or give their folder with --plugin-dir",
    [REMEDY_LIST_PLUGINS] = "; 'pleat codecs' lists those installed",
    [REMEDY_LIST_OPTIONS] = "; 'pleat codecs NAME' lists its options",
    [REMEDY_WRITE_LZMA2] = "; -m xz writes LZMA2",
    [REMEDY_COMPRESS_OR_NAME_FORMAT] =
        "; 'pleat compress' writes such a file, and --format zip a ZIP file under this name",
    [REMEDY_NAME_FORMAT] = "; --format zip writes a ZIP file under this name",
    [REMEDY_SPARSE] = "; --sparse leaves them out, in a form that 7-Zip misreads",
    [REMEDY_REPLACE_ARCHIVE] = "; -f replaces it, 'pleat add' adds to it",
    [REMEDY_REPLACE_PARTS] = "; -f removes it, with all older parts of this archive",
    [REMEDY_SYNC] = "; --sync replaces it with all that it holds",
    [REMEDY_ALLOW_EMPTY] = "; --allow-empty drops its entries",
    [REMEDY_FOLLOW_OR_ALLOW_EMPTY] =
        "; --dereference follows it, and --allow-empty records the link alone",
    [REMEDY_NULL_SEPARATED] = "; a list from 'find -print0' needs --null",
    [REMEDY_OVERWRITE_OR_SKIP] = "; use --overwrite or --skip-existing",
    [REMEDY_KEEP_LAST] = "; --overwrite keeps the last",
    [REMEDY_STRIP] = "; --strip-components can remove it",
    [REMEDY_STRIP_LESS] = "; lower --strip-components",
    [REMEDY_KEEP_METADATA] = "; see --keep-metadata",
    [REMEDY_KEEP_SETUID] = "; see --keep-setuid",
    [REMEDY_KEEP_METADATA_AND_SETUID] = "; see --keep-metadata and --keep-setuid",
    [REMEDY_KEEP_SPECIAL_FILES] = "; --keep-metadata restores device nodes and FIFOs",
    [REMEDY_NAME_EACH] = "; -v names them all",
    [REMEDY_CODE_PAGE_OF_NAMES] = "; if they look wrong, name the right code page with --encoding",
    [REMEDY_CODE_PAGE_OF_PASSWORD] = "; name its encoding with --encoding, such as CP1252",
    [REMEDY_IDENTITY] = "; give --identity FILE",
    [REMEDY_AGE_KEY_ELSEWHERE] =
        "; it is for --recipient or --identity, and 'minisign -G' makes the keys that sign",
    [REMEDY_MINISIGN_KEY_ELSEWHERE] =
        "; it is for --sign or --signed-by, and age-keygen makes the keys that encrypt",
    [REMEDY_NEW_KEYS] = "; only 'pleat compact' sets new ones",
    [REMEDY_SIGN] = "; --sign makes a new one",
    [REMEDY_LIST_VERSIONS] = "; 'pleat versions' lists them",
    [REMEDY_READ_OTHER_VERSION] = "; see 'pleat history', and --at",
    [REMEDY_DROP_LOST_VERSIONS] = "; 'pleat repair' may bring that back, and -f goes on without it",
    [REMEDY_NAME_RECIPIENTS] = "; give --recipient for each that is to open the new archive",
    [REMEDY_IMPORT] = "; 'pleat import' makes each source a version",
    [REMEDY_ADD_VERSION] = "; 'pleat add' adds a version, and -f wipes all that it has",
};

const char *remedy_text(remedy advised)
{
    return words[advised];
}

explanation explain(const failure *why)
{
    explanation all;
    snprintf(all.text, sizeof all.text, "%s%s", why->text, words[why->remedy]);
    return all;
}
