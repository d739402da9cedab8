#include "archiver/write/blocks/kind.h"

#include "archiver/write/probe.h"
#include "formats/base/buffer.h"

enum {
    /* The System V ABI, "ELF Header". */
    ELF_MACHINE_AT = 18,
    ELF_386 = 3,
    ELF_X86_64 = 62,
    ELF_AARCH64 = 183,
    /* Microsoft's "PE Format": the MS-DOS stub, and the machine types. */
    PE_POINTER_AT = 0x3C,
    PE_I386 = 0x14C,
    PE_AMD64 = 0x8664,
    PE_ARM64 = 0xAA64,
    /* Apple's <mach-o/loader.h> and <mach/machine.h>. */
    MACH_X86_64 = 0x01000007,
    MACH_ARM64 = 0x0100000C,
    /* The first byte of CALL rel32, and the last of BL. */
    X86_CALL = 0xE8,
    ARM64_CALL_FORWARD = 0x94,
    ARM64_CALL_BACK = 0x97,
    MAX_BYTES_PER_CALL = 500,
    /* A static library's first object comes after its table of symbols. */
    LIBRARY_SEARCH = 256 << 10
};

#define ELF_MAGIC "\177ELF"

static bool begins_with(span head, const char *magic, size_t least_size)
{
    return head.size >= least_size && memcmp(head.data, magic, strlen(magic)) == 0;
}

static content_kind kind_of_machine(uint32_t machine, uint32_t x86, uint32_t x86_64, uint32_t arm64)
{
    return machine == x86_64  ? KIND_X64
           : machine == x86   ? KIND_X86
           : machine == arm64 ? KIND_ARM64
                              : KIND_GENERAL;
}

static span first_object(span library)
{
    const uint8_t *found =
        memmem(library.data, min_size(library.size, LIBRARY_SEARCH), ELF_MAGIC, strlen(ELF_MAGIC));
    return found != NULL ? (span){found, library.size - (size_t)(found - library.data)} : library;
}

content_kind kind_of_head(span head)
{
    /* A JPEG file of a plain image has few distinct bytes, and so does not look compressed. */
    if (begins_with(head, "\xFF\xD8\xFF", 3))
        return KIND_COMPRESSED;
    if (begins_with(head, "!<arch>\n", 8))
        head = first_object(head);
    if (begins_with(head, ELF_MAGIC, ELF_MACHINE_AT + 2))
        return kind_of_machine(get16(head.data + ELF_MACHINE_AT), ELF_386, ELF_X86_64, ELF_AARCH64);
    if (begins_with(head, "\xCF\xFA\xED\xFE", 8))
        return kind_of_machine(get32(head.data + 4), MACH_X86_64, MACH_X86_64, MACH_ARM64);
    if (!begins_with(head, "MZ", PE_POINTER_AT + 4))
        return KIND_GENERAL;
    const uint32_t header = get32(head.data + PE_POINTER_AT);
    return header <= head.size - 6 && memcmp(head.data + header, "PE\0\0", 4) == 0
               ? kind_of_machine(get16(head.data + header + 4), PE_I386, PE_AMD64, PE_ARM64)
               : KIND_GENERAL;
}

/* A call goes to a place nearby, so the top byte of its distance is 00 or FF. */
static size_t count_calls(span data, content_kind machine)
{
    size_t count = 0;
    for (size_t at = 0; at + 5 <= data.size; at++) {
        const uint8_t *next = data.data + at;
        count += kind_is_x86(machine) ? next[0] == X86_CALL && (uint8_t)(next[4] + 1) <= 1
                                      : (next[3] == ARM64_CALL_FORWARD && next[2] < 0x40) ||
                                            (next[3] == ARM64_CALL_BACK && next[2] >= 0xC0);
    }
    return count;
}

/* About half of a large program is tables and strings, which a branch filter only harms. */
content_kind kind_of_data(span data, content_kind of_head)
{
    if (probe_is_incompressible(data))
        return KIND_INCOMPRESSIBLE;
    if (of_head == KIND_COMPRESSED || (of_head == KIND_GENERAL && probe_is_mostly_compressed(data)))
        return KIND_COMPRESSED;
    return of_head == KIND_GENERAL || count_calls(data, of_head) * MAX_BYTES_PER_CALL >= data.size
               ? of_head
               : KIND_PROGRAM_DATA;
}
