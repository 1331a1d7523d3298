# libpackedfmt. It needs a C11 compiler and zstd's headers, and no Python.
BUILD ?= ../build/c
PREFIX ?= /usr/local
CFLAGS ?= -O3
OBJCOPY ?= objcopy
ZSTD_CFLAGS ?= $(shell pkg-config --cflags libzstd 2>/dev/null)
ZSTD_LIBS ?= $(shell pkg-config --libs libzstd 2>/dev/null || echo -lzstd)

KERNEL := ../packedfmt/core/kernel
FROM_KERNEL := builder check count decode selections symbols text trees wire_read
OBJECTS := $(FROM_KERNEL:%=$(BUILD)/objects/kernel/%.o) $(patsubst src/%.c,$(BUILD)/objects/%.o,$(wildcard src/*.c))
HEADERS := $(wildcard include/*.h src/*.h $(KERNEL)/*.h)
VERSION_FILE := ../packedfmt/_base/version.py
VERSION := $(shell sed -n 's/^__version__ = "\(.*\)"/\1/p' $(VERSION_FILE))
COMPILE = $(CC) -std=c11 -Wall -Wextra -D_POSIX_C_SOURCE=200809L -D_FILE_OFFSET_BITS=64 -Iinclude $(CPPFLAGS) $(CFLAGS)
COMPILE_LIBRARY = $(COMPILE) -DPACKEDFMT_LIBRARY -fPIC -fvisibility=hidden -I$(KERNEL) $(ZSTD_CFLAGS)
DESCRIBE = sed -e 's|@PREFIX@|$(1)|' -e 's|@VERSION@|$(VERSION)|' packedfmt.pc.in

ifeq ($(shell uname),Darwin)
SHARED := libpackedfmt.1.dylib
SHARED_LINK := libpackedfmt.dylib
SHARED_FLAGS := -dynamiclib -install_name @rpath/$(SHARED)
# Its linker makes hidden names local by itself.
OBJCOPY := true
else
SHARED := libpackedfmt.so.1
SHARED_LINK := libpackedfmt.so
SHARED_FLAGS := -shared -Wl,-soname,$(SHARED)
endif

.PHONY: all install
.DELETE_ON_ERROR:

all: $(addprefix $(BUILD)/,packedfmt-c include/packedfmt.h lib/$(SHARED) lib/pkgconfig/packedfmt.pc)

$(BUILD)/objects/kernel/%.o: $(KERNEL)/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE_LIBRARY) -c $< -o $@

$(BUILD)/objects/%.o: src/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(COMPILE_LIBRARY) -c $< -o $@

# One object with its inner names made local, so that they cannot clash with a program's own.
$(BUILD)/lib/libpackedfmt.a: $(OBJECTS)
	@mkdir -p $(@D)
	$(CC) -r -nostdlib $^ -o $(BUILD)/objects/libpackedfmt.o
	$(OBJCOPY) --localize-hidden $(BUILD)/objects/libpackedfmt.o
	$(AR) rcs $@ $(BUILD)/objects/libpackedfmt.o

$(BUILD)/lib/$(SHARED): $(OBJECTS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(SHARED_FLAGS) $^ $(ZSTD_LIBS) -o $@
	ln -sf $(SHARED) $(@D)/$(SHARED_LINK)

$(BUILD)/packedfmt-c: programs/packedfmt-c.c $(BUILD)/lib/libpackedfmt.a
	$(COMPILE) $(LDFLAGS) $^ $(ZSTD_LIBS) -o $@

$(BUILD)/include/packedfmt.h: include/packedfmt.h
	@mkdir -p $(@D)
	cp $< $@

$(BUILD)/lib/pkgconfig/packedfmt.pc: packedfmt.pc.in $(VERSION_FILE)
	@mkdir -p $(@D)
	$(call DESCRIBE,$(abspath $(BUILD))) > $@

install: all
	mkdir -p $(addprefix $(DESTDIR)$(PREFIX)/,bin include lib/pkgconfig)
	install $(BUILD)/packedfmt-c $(DESTDIR)$(PREFIX)/bin
	install -m 644 include/packedfmt.h $(DESTDIR)$(PREFIX)/include
	install -m 644 $(BUILD)/lib/libpackedfmt.a $(BUILD)/lib/$(SHARED) $(DESTDIR)$(PREFIX)/lib
	ln -sf $(SHARED) $(DESTDIR)$(PREFIX)/lib/$(SHARED_LINK)
	$(call DESCRIBE,$(PREFIX)) > $(DESTDIR)$(PREFIX)/lib/pkgconfig/packedfmt.pc
