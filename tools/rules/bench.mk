# Measuring it. docs/internals/performance.md has the method.

.PHONY: bench bench-growth bench-sim bench-class bench-quiz bench-profile bench-load

bench: ## paging speed against Linux, and at scale; BENCH=--quick is quicker
	@$(NEED) bench
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/paging_speed.py $(BENCH)

bench-growth: ## how the calls' cost grows with the number of regions, pages and names
	@$(NEED) run
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/growth.py

bench-sim: ## the simulator's speed
	@$(NEED) run
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/sim_speed.py

bench-class: ## how long marking a class of 60 takes; BENCH='--students 6' for fewer
	@$(NEED) run
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/class_speed.py $(BENCH)

bench-quiz: ## how long printing 60 sheets and their keys takes
	@$(NEED) run
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/quiz_speed.py $(BENCH)

bench-profile: ## what `faultline profile` costs beside a plain run
	@$(NEED) bench
	@$(MAKE) $(REMAKE) all
	@$(PYTHON) tools/bench/profile_cost.py $(BENCH)

bench-load: ## load control on many mixes of jobs; BENCH='drawn --seed 2' draws others
	@$(NEED) bench
	@$(MAKE) $(REMAKE) test-files
	@$(PYTHON) tools/bench/load_mixes.py $(BENCH)
