/* The members of `info --json`: see docs/json.md. */
#include "archiver/ui/info.h"

static void print_entries(const archive_info *info, json_writer *json)
{
    const bool is_known = !info->facts.is_locked;
    json_number_or_null(json, "entries", is_known, info->all.entries);
    json_number_or_null(json, "files", is_known, info->files);
    json_number_or_null(json, "folders", is_known, info->folders);
    json_number_or_null(json, "size", is_known && info->all.size != SIZE_UNKNOWN, info->all.size);
    json_begin(json, "methods", JSON_ARRAY);
    for (size_t i = 0; i < info->methods.count; i++) {
        const method_total *used = &info->methods.items[i];
        if (info_method(info, used) == NULL)
            continue;
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "name", info_method(info, used));
        json_number(json, "files", used->total.entries);
        json_number_or_null(json, "size", used->total.size != SIZE_UNKNOWN, used->total.size);
        json_end(json);
    }
    json_end(json);
}

static void print_encryption(const archive_info *info, json_writer *json)
{
    const archive_facts *facts = &info->facts;
    json_boolean(json, "encrypted", info_is_encrypted(info));
    json_begin(json, "encryption", JSON_ARRAY);
    for (cipher_kind cipher = CIPHER_NONE; cipher <= CIPHER_UNSUPPORTED; cipher++) {
        if (!info_has_cipher(info, cipher))
            continue;
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "name", cipher_name(cipher));
        json_boolean(json, "weak", cipher == CIPHER_ZIPCRYPTO);
        json_number_or_null(json, "files", !facts->is_locked, info->files_with[cipher]);
        json_end(json);
    }
    json_end(json);
    json_boolean(json, "names_hidden", facts->cipher != CIPHER_NONE);
    json_boolean(json, "password",
                 container_has(info->container, CAN_SEAL) ? facts->has_password
                                                          : info_is_encrypted(info));
    json_number(json, "recipients", facts->recipients);
    json_boolean(json, "locked", facts->is_locked);
}

static void print_protection(const archive_facts *facts, json_writer *json)
{
    static const char *const states[] = {[SIGNATURE_HIDDEN] = "hidden",
                                         [SIGNATURE_INVALID] = "invalid",
                                         [SIGNATURE_VALID] = "valid",
                                         [SIGNATURE_TRUSTED] = "trusted"};
    const bool has_signer =
        facts->signature == SIGNATURE_VALID || facts->signature == SIGNATURE_TRUSTED;
    json_string(json, "signature", states[facts->signature]);
    json_signer(json, has_signer ? &facts->signer : NULL);
    if (facts->versions > 0)
        json_boolean(json, "parity", facts->has_parity);
    else
        json_null(json, "parity");
    json_number_or_null(json, "recovery_percent", facts->version > 0, facts->recovery_percent);
}

static void print_plugins(const plugin_list *plugins, json_writer *json)
{
    static const char *const kinds[] = {
        [PLUGIN_CODEC] = "codec", [PLUGIN_FILTER] = "filter", [PLUGIN_UNWRAPPER] = "unwrapper"};
    json_begin(json, "plugins", JSON_ARRAY);
    FOR_EACH (each, &plugins->all) {
        json_begin(json, NULL, JSON_OBJECT);
        json_string(json, "name", each->name);
        json_string(json, "kind", kinds[each->kind]);
        json_boolean(json, "installed", each->is_installed);
        json_end(json);
    }
    json_end(json);
}

void print_info_json(const archive_info *info, json_writer *json)
{
    const archive_facts *facts = &info->facts;
    json_string(json, "format", facts->format.text);
    json_number_or_null(json, "format_version", facts->format_version > 0, facts->format_version);
    json_number_or_null(json, "archive_size", facts->size != SIZE_UNKNOWN, facts->size);
    json_number_or_null(json, "parts", !facts->hides_parts, facts->parts);
    json_number(json, "missing_parts", facts->missing_parts);
    json_number(json, "offset", facts->offset);
    print_entries(info, json);
    print_encryption(info, json);
    print_protection(facts, json);
    json_number_or_null(json, "versions", facts->versions > 0, facts->versions);
    json_number_or_null(json, "version", facts->version > 0, facts->version);
    print_plugins(&facts->plugins, json);
    if (facts->comment.size > 0)
        json_text(json, "comment", facts->comment);
    else
        json_null(json, "comment");
}
