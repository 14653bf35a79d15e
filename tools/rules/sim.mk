# The simulator: the kernel's policy and option files, compiled for the host.

SIM_SOURCES := $(sort $(wildcard tools/sim/*.c tools/sim/*/*.c tools/sim/*/*/*.c)) \
               $(POLICY_SOURCES) mm/watch/tlb.c \
               kernel/base/options.c kernel/base/defaults.c kernel/lib/format.c kernel/lib/words.c

# The trace reader by itself, which is what the fuzzer links.
SIM_READER_SOURCES := kernel/lib/format.c tools/sim/host.c $(filter tools/sim/text/%,$(SIM_SOURCES))

SIM_CFLAGS   := -std=c11 -D_DEFAULT_SOURCE -pthread -g $(WARNINGS) $(INCLUDES)
SIM_OPTIMISE := -O2
SIM_SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

all: $(BUILD)/faultline-sim

$(BUILD)/faultline-sim: $(SIM_SOURCES:%.c=$(BUILD)/sim/%.o)
	@$(CC) -pthread -o $@ $^

$(BUILD)/sim/%.o: %.c | $(POLICY_LIST)
	@mkdir -p $(@D)
	@echo "  CC    $< (host)"
	@$(CC) $(SIM_CFLAGS) $(SIM_OPTIMISE) -MMD -MP -c -o $@ $<

# The same under sanitizers, for the tests.
$(BUILD)/host/faultline-sim-checked: $(SIM_SOURCES:%.c=$(BUILD)/sim-checked/%.o)
	@mkdir -p $(@D)
	@$(CC) -pthread $(SIM_SANITIZE) -o $@ $^

$(BUILD)/sim-checked/%.o: %.c | $(POLICY_LIST)
	@mkdir -p $(@D)
	@echo "  CC    $< (host)"
	@$(CC) $(SIM_CFLAGS) -O1 $(SIM_SANITIZE) -MMD -MP -c -o $@ $<
