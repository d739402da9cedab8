# Builds $(NAME).so from $(NAME).c: `make` for the codec, `make NAME=planes` or `make NAME=pnm` for
# a filter, and `make NAME=pem` for the unwrapper. `make check SAMPLES=...` tests it, on your own
# files too. If pkg-config cannot find pleat, set PKG_CONFIG_PATH to the lib/pkgconfig folder of its
# installation.
NAME = lz77

CFLAGS ?= -O2 -g -Wall
PKG_CONFIG ?= pkg-config
PLEAT ?= pleat

# `make install` is for you alone and needs no sudo. `make install SYSTEM=yes` is for every user, and
# so is an installation into a DESTDIR.
system_folder = $(PKG_CONFIG) --variable=plugindir pleat
user_folder = case "$$XDG_DATA_HOME" in (/*) echo "$$XDG_DATA_HOME/pleat/plugins" ;; \
	(*) echo "$$HOME/.local/share/pleat/plugins" ;; esac
plugindir = $$(if [ -n "$(SYSTEM)$(DESTDIR)" ]; then $(system_folder); else $(user_folder); fi)
require_pleat = $(PKG_CONFIG) --print-errors --exists pleat

$(NAME).so: $(NAME).c
	@$(require_pleat)
	$(CC) $$($(PKG_CONFIG) --cflags pleat) $(CPPFLAGS) $(CFLAGS) -fPIC -fvisibility=hidden \
		-shared $(LDFLAGS) -o $@ $(NAME).c $(LDLIBS)

check: $(NAME).so
	$(PLEAT) check-codec $(NAME).so $(SAMPLES)

install: $(NAME).so
	@$(require_pleat)
	@folder="$(DESTDIR)$(plugindir)" && install -d "$$folder" && \
		install -m 755 $(NAME).so "$$folder" && echo "installed $$folder/$(NAME).so"

uninstall:
	@$(require_pleat)
	@rm -f "$(DESTDIR)$(plugindir)/$(NAME).so"

clean:
	rm -f $(NAME).so

.PHONY: check install uninstall clean
