# Everything that runs in the machine: the kernel, the programs, and the disks that hold them.

CROSS     ?= i686-linux-gnu-
TARGET_CC ?= $(CROSS)gcc
TARGET_LD ?= $(CROSS)ld
NASM      ?= nasm
SWAP_MIB  := 64

# Debug information names files from the top of the tree, so that it holds wherever that is put.
RELATIVE_PATHS := "-fdebug-prefix-map=$$PWD=." -fdebug-prefix-map=$(BUILD)/=build/

# To an i686-elf compiler, uint32_t is `unsigned long`, and each %u that prints one gets a warning.
INT32_IS_INT := -U__INT32_TYPE__ -D__INT32_TYPE__=int -U__UINT32_TYPE__ -D__UINT32_TYPE__=unsigned \
    -U__INT32_MAX__ -D__INT32_MAX__=0x7fffffff -U__UINT32_MAX__ -D__UINT32_MAX__=0xffffffffU

# `make TARGET_CC='clang --target=i686-linux-gnu'` builds it all with clang.
FREESTANDING := -std=gnu11 -O2 -g -march=i686 -mgeneral-regs-only -ffreestanding -fno-pie \
    -fno-stack-protector -fcf-protection=none -fno-omit-frame-pointer -fno-optimize-sibling-calls \
    -fno-asynchronous-unwind-tables -fno-strict-aliasing -U_FORTIFY_SOURCE $(INT32_IS_INT) \
    $(RELATIVE_PATHS) $(INCLUDES) -DVERSION='"$(VERSION)"'

objects = $(patsubst %,$(BUILD)/$(1)/%.o,$(basename $(2)))

KERNEL_SOURCES := $(sort $(wildcard boot/*.asm kernel/*/*.asm kernel/*.c kernel/*/*.c mm/*.c \
                                    mm/*/*.c drivers/*.c))
RUNTIME_SOURCES := $(sort $(wildcard user/lib/*.asm user/lib/*.c kernel/lib/*.c))

# A program that includes our runtime gets it. Any other gets the C library, where there is one.
USER_SOURCES  := $(sort $(wildcard user/*.c))
SMALL_SOURCES := $(shell grep -l '"user/lib/' $(USER_SOURCES))
HAVE_LIBC     := $(filter /%,$(shell $(TARGET_CC) -print-file-name=libc.a 2>/dev/null))
LIBC_SOURCES  := $(if $(HAVE_LIBC),$(filter-out $(SMALL_SOURCES),$(USER_SOURCES)))
SMALL_PROGRAMS := $(SMALL_SOURCES:user/%.c=$(BUILD)/bin/%)
LIBC_PROGRAMS  := $(LIBC_SOURCES:user/%.c=$(BUILD)/bin/%)
PROGRAMS       := $(sort $(SMALL_PROGRAMS) $(LIBC_PROGRAMS))

GRUB_PC   ?= $(firstword $(wildcard /usr/lib/grub/i386-pc /usr/local/lib/grub/i386-pc))
HAVE_GRUB := $(and $(GRUB_PC),$(shell command -v grub-mkrescue),$(shell command -v xorriso))

.PHONY: kernel no-iso
all: kernel $(BUILD)/faultline-unoptimized.elf $(BUILD)/swap.img \
     $(if $(HAVE_GRUB),$(BUILD)/faultline.iso,no-iso)
kernel: $(BUILD)/faultline.elf $(BUILD)/programs.tar

define compile
	@mkdir -p $(@D)
	@echo "  CC    $<$(2)"
	@$(TARGET_CC) $(FREESTANDING) $(WARNINGS) $(1) -MMD -MP -c $< -o $@
endef

define assemble
	@mkdir -p $(@D)
	@echo "  NASM  $<"
	@$(NASM) -f elf32 -g -F dwarf $(if $(WERROR),-Werror) $< -o $@
	@$(PYTHON) tools/rules/relative_folder.py $< $@
endef

$(BUILD)/kernel/%.o: %.c tools/rules/machine.mk | $(POLICY_LIST)
	$(call compile,)
$(BUILD)/unoptimized/%.o: %.c tools/rules/machine.mk | $(POLICY_LIST)
	$(call compile,-O0 -g3, (unoptimized))
$(BUILD)/user/%.o: %.c tools/rules/machine.mk
	$(call compile,-ffunction-sections -fdata-sections)
$(BUILD)/kernel/%.o: %.asm tools/rules/machine.mk
	$(assemble)
$(BUILD)/user/%.o: %.asm tools/rules/machine.mk
	$(assemble)

# The second kernel is for `faultline debug --unoptimized`. `make kernel` leaves it out.
$(BUILD)/faultline.elf: $(call objects,kernel,$(KERNEL_SOURCES))
$(BUILD)/faultline-unoptimized.elf: $(call objects,kernel,$(filter %.asm,$(KERNEL_SOURCES))) \
                                    $(call objects,unoptimized,$(filter %.c,$(KERNEL_SOURCES)))

# gdb would let a global symbol of the kernel's hide a program's variable, so all are made local.
$(BUILD)/faultline.elf $(BUILD)/faultline-unoptimized.elf: linker.ld
	@echo "  LD    $@"
	@$(TARGET_LD) -m elf_i386 -z noexecstack --build-id=none -T linker.ld $(filter %.o,$^) -o $@
	@if command -v $(CROSS)objcopy >/dev/null; then $(CROSS)objcopy -w -L '*' $@; fi
	@if command -v grub-file >/dev/null; then grub-file --is-x86-multiboot $@; fi

$(SMALL_PROGRAMS): $(BUILD)/bin/%: $(BUILD)/user/user/%.o $(call objects,user,$(RUNTIME_SOURCES))
	@mkdir -p $(@D)
	@$(TARGET_LD) -m elf_i386 -z noexecstack -z noseparate-code --gc-sections $^ -o $@

$(LIBC_PROGRAMS): $(BUILD)/bin/%: user/%.c tools/rules/machine.mk
	@mkdir -p $(@D)
	@echo "  CC    $< (with the C library)"
	@$(TARGET_CC) -O2 -g -Wall $(RELATIVE_PATHS) -static $< -o $@ -lm

# A ustar header has no room for the large user numbers that a campus's directory gives out.
TAR_OWNER = $(if $(findstring GNU,$(shell tar --version)),--owner=0 --group=0,--uid 0 --gid 0)

# The folder is a prerequisite so that a program that was deleted is noticed too.
$(BUILD)/programs.tar: $(PROGRAMS) user
	@echo "  TAR   $@"
	@$(if $(HAVE_LIBC),,echo "Programs that need the C library are left out: $(TARGET_CC) has none.")
	@tar --format=ustar $(TAR_OWNER) -cf $@ -C $(BUILD)/bin $(notdir $(PROGRAMS))

$(BUILD)/swap.img: tools/launcher/guest/disks.py
	@echo "  SWAP  $@"
	@mkdir -p $(@D)
	@PYTHONPATH=tools $(PYTHON) -B -c 'import launcher.guest.disks as d; d.make_swap("$@", $(SWAP_MIB))'

$(BUILD)/faultline.iso: $(BUILD)/faultline.elf boot/grub.cfg
	@echo "  GRUB  $@"
	@mkdir -p $(BUILD)/iso/boot/grub
	@cp $< $(BUILD)/iso/boot/
	@cp boot/grub.cfg $(BUILD)/iso/boot/grub/
	@grub-mkrescue -d $(GRUB_PC) --fonts= --locales= --themes= -o $@ $(BUILD)/iso \
	    >$(BUILD)/grub.log 2>&1 || { cat $(BUILD)/grub.log; exit 1; }

# An image from an earlier build would boot an earlier kernel.
no-iso:
	@rm -f $(BUILD)/faultline.iso
	@echo "No faultline.iso: GRUB's PC files or xorriso are missing. QEMU's own loader will be used."
