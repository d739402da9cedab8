# Builds the fuzz targets for tests/fuzz/run, which calls GNU make in the folder for the results.
# It stands apart from automake, because it needs clang whatever compiler was configured.

ROOT := $(abspath $(dir $(lastword $(MAKEFILE_LIST)))/../..)
CLANG ?= clang
PKG_CONFIG ?= pkg-config
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
COMPILE := -std=gnu11 -O1 -gline-tables-only -fno-omit-frame-pointer -D_GNU_SOURCE \
	-D_FILE_OFFSET_BITS=64 -I$(ROOT) -I$(ROOT)/sdk

# The pkg-config packages that a plugin wraps.
PACKAGES_flac := flac
PACKAGES_ppmd := libarchive
PACKAGES_xz := liblzma
PACKAGES_zstd := libzstd

objects = $(patsubst $(ROOT)/%.c,obj/%.o,$(wildcard $(ROOT)/$1/*.c $(ROOT)/$1/*/*.c))
package_flags = $(if $(PACKAGES_$2),$(shell $(PKG_CONFIG) --$1 $(PACKAGES_$2)))
has_packages = $(shell test -z '$(PACKAGES_$1)' || $(PKG_CONFIG) $(PACKAGES_$1) && echo yes)

# The filters are reached through the target "chain".
FOLDERS := $(filter-out common filters,$(notdir $(wildcard $(ROOT)/plugins/*)))
PLUGINS := $(foreach p,$(FOLDERS),$(and $(call objects,plugins/$p),$(call has_packages,$p),$p))

.PHONY: list-plugins
list-plugins:
	@echo $(sort $(PLUGINS))

# The harness gets no coverage counters: they would only distract the fuzzer.
obj/%.o: COVERAGE := -fsanitize=fuzzer-no-link
obj/tests/%.o: COVERAGE :=
obj/%.o: $(ROOT)/%.c
	@mkdir -p $(@D)
	$(CLANG) $(COMPILE) $(call package_flags,cflags,$(notdir $(@D))) $(SANITIZE) $(COVERAGE) \
		-MMD -MP -c $< -o $@

obj/common.a: $(call objects,plugins/common)
	rm -f $@ && $(AR) rcs $@ $^

.SECONDARY:
.SECONDEXPANSION:

bin/%-decoder: obj/tests/fuzz/decoder_target.o $$(call objects,plugins/$$*) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(call package_flags,libs,$*) -lm -o $@

bin/%-encoder: obj/tests/fuzz/encoder_target.o $$(call objects,plugins/$$*) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(call package_flags,libs,$*) -lm -o $@

bin/%-seeds: obj/tests/fuzz/seed_maker.o $$(call objects,plugins/$$*) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) $^ $(call package_flags,libs,$*) -lm -o $@

# All formats but the modules, which wrap libraries.
FORMAT_OBJECTS := $(filter-out $(foreach module,foreign lz4 lzma unarr,obj/formats/$(module)/%),$(call objects,formats))

# The ZIP reader, with all of the archiver that it reaches, and one codec of each kind.
ZIP_OBJECTS := $(foreach folder,codecs containers/zip fs keys names pipeline read report write,$(call objects,archiver/$(folder))) \
	$(FORMAT_OBJECTS)
$(ZIP_OBJECTS): COMPILE += -DBINDIR='""' -DPKGLIBDIR='""'

bin/zip: obj/tests/fuzz/zip_target.o $(ZIP_OBJECTS) $(call objects,plugins/deflate) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

SOLID_OBJECTS := $(call objects,archiver/containers/pleat) $(filter-out obj/archiver/containers/%,$(ZIP_OBJECTS))
SOLID_WRAPS := $(foreach name,digest_finish digest_of digest_update crc32_update,-Xlinker --wrap=$(name))

bin/solid: obj/tests/fuzz/solid_target.o $(SOLID_OBJECTS) $(call objects,plugins/deflate) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(SOLID_WRAPS) \
		$(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

bin/7z: obj/tests/fuzz/sevenzip_target.o $(filter-out obj/archiver/containers/%,$(ZIP_OBJECTS)) \
		$(call objects,archiver/containers/sevenzip) $(call objects,plugins/xz) \
		$(filter-out %/plugin.o,$(call objects,plugins/filters))
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ \
		$(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc liblzma) -o $@

RECORD_OBJECTS := $(call objects,formats/base) $(patsubst %,obj/formats/pleat/%.o,fields record scan)

bin/keys: obj/tests/fuzz/keys_target.o $(call objects,formats/keys) $(RECORD_OBJECTS) \
		obj/formats/pleat/key_slots.o obj/formats/pleat/seal.o
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ -Xlinker --wrap=crypto_pwhash \
		-Xlinker --wrap=crypto_pwhash_scryptsalsa208sha256 $(shell $(PKG_CONFIG) --libs libsodium) -o $@

bin/parity: obj/tests/fuzz/parity_target.o $(call objects,formats/parity) $(RECORD_OBJECTS)
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium libisal) -o $@

bin/chain: obj/tests/fuzz/chain_target.o $(call objects,archiver/codecs) $(call objects,archiver/pipeline) \
		$(call objects,archiver/names) $(call objects,archiver/report) $(call objects,formats/base) \
		$(call objects,plugins/deflate) \
		$(filter-out %/plugin.o,$(call objects,plugins/filters)) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium libutf8proc) -o $@

bin/unwrap bin/recipe: bin/%: obj/tests/fuzz/%_target.o $(call objects,plugins/deflate) obj/common.a
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ -o $@

bin/rare: obj/tests/fuzz/rare_target.o $(FORMAT_OBJECTS)
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ -Xlinker --wrap=crc32_update \
		$(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

bin/disc: obj/tests/fuzz/disc_target.o $(FORMAT_OBJECTS) $(call objects,archiver/report) \
		$(filter-out %/disc.o,$(call objects,archiver/containers/disc))
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

bin/vintage: obj/tests/fuzz/vintage_target.o $(FORMAT_OBJECTS)
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

bin/git: obj/tests/fuzz/git_target.o $(call objects,formats/base) obj/formats/entry.o $(call objects,archiver/names) \
		$(patsubst %,obj/archiver/fs/git/%.o,config_syntax ignore_rules index_file split_index)
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium nettle libutf8proc) -o $@

bin/tar: obj/tests/fuzz/tar_target.o obj/formats/entry.o $(call objects,formats/tar) \
		$(patsubst %,obj/formats/base/%.o,arena array buffer failure input linux_acl utf8)
	@mkdir -p $(@D)
	$(CLANG) $(SANITIZE) -fsanitize=fuzzer $^ $(shell $(PKG_CONFIG) --libs libsodium) -o $@

-include $(wildcard obj/*/*.d obj/*/*/*.d obj/*/*/*/*.d obj/*/*/*/*/*.d)
