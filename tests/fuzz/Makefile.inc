# The fuzz targets need clang, so tests/fuzz/run builds them itself.
EXTRA_DIST += \
	tests/fuzz/chain_seeds.py \
	tests/fuzz/chain_target.c \
	tests/fuzz/codec_calls.h \
	tests/fuzz/decoder_target.c \
	tests/fuzz/disc_seeds.py \
	tests/fuzz/disc_target.c \
	tests/fuzz/encoder_target.c \
	tests/fuzz/git_seeds.py \
	tests/fuzz/git_target.c \
	tests/fuzz/input.h \
	tests/fuzz/keys_target.c \
	tests/fuzz/parity_target.c \
	tests/fuzz/protection_seeds.py \
	tests/fuzz/rare_seeds.py \
	tests/fuzz/rare_target.c \
	tests/fuzz/recipe_target.c \
	tests/fuzz/run \
	tests/fuzz/seed_maker.c \
	tests/fuzz/seeds.py \
	tests/fuzz/sevenzip_seeds.py \
	tests/fuzz/sevenzip_target.c \
	tests/fuzz/silent_report.h \
	tests/fuzz/solid_seeds.py \
	tests/fuzz/solid_target.c \
	tests/fuzz/tar_seeds.py \
	tests/fuzz/tar_target.c \
	tests/fuzz/target.h \
	tests/fuzz/targets.mk \
	tests/fuzz/unwrap_seeds.py \
	tests/fuzz/unwrap_target.c \
	tests/fuzz/vintage_seeds.py \
	tests/fuzz/vintage_target.c \
	tests/fuzz/zip_seeds.py \
	tests/fuzz/zip_target.c
