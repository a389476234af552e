PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
STUBS := $(VENV)/micropython-stubs

.PHONY: demo test test-slow test-pico test-pico-long tour pico flash lint bench figures papers soak soak-year docs clean

demo: $(READY)  ## Simulate a day with a turbulent storm in it, and write build/demo.html
	$(BIN)/sunhelm simulate single-axis --start 2026-06-21T04:00 --hours 16.5 --step 10 \
		--set plant.turbulence=0.18 --set plant.wind_load=0.15 \
		--at "10h wind 8" --at "11h wind 23" --at "11.6h wind 9" --at "11.75h wind 19" \
		--at "12.2h wind 4" --trace build/demo.csv --report build/demo.html

test: $(READY) $(STUBS)  ## Run the tests on CPython, float32 and real MicroPython
	$(BIN)/pytest -n auto -q -m "not slow"

test-slow: $(READY)  ## Run the rest: days of simulated time, and more cases of each kind
	$(BIN)/pytest -n auto --maxschedchunk 1 -q -m slow --durations 10

# Runs a command for each image in UF2, as $$image, and fails if any run did.
define each_image
	@if [ -f "$(UF2)" ]; then set -- "$(UF2)"; else set -- $(UF2); fi; \
	for image in "$${@:-}"; do test -f "$$image" || { \
		echo "Download the .uf2 file from micropython.org/download/RPI_PICO," \
			"then run: make $@ UF2=that-file"; exit 1; }; done; \
	for image; do echo "$$image"; $(1) || failed=1; done; exit $${failed:-0}
endef
ON_PICO = SUNHELM_UF2="$$image" $(BIN)/pytest -v -n auto --dist loadfile tests/pico

test-pico: $(READY)  ## Run the quick tests on an emulated Pico: make test-pico UF2="image..."
	$(call each_image,$(ON_PICO) -m quick)

test-pico-long: $(READY)  ## Run the other tests there: flashing, every link and power cuts
	$(call each_image,$(ON_PICO) -m "not quick")

tour: $(READY)  ## Measure heap and delays there: make tour UF2="image..." [TOUR="--heap 112"]
	$(call each_image,$(BIN)/python host_tools/benchmarks/tour.py "$$image" $(TOUR))

pico: $(READY)  ## Start one for mpremote: make pico UF2=image [SITE=site.toml] [TCP_PORT=2040]
	$(call each_image,$(BIN)/python -m sunhelm_host.emulator "$$image" $(if $(SITE),"$(SITE)") \
		$(if $(TCP_PORT),--port $(TCP_PORT)))

flash: $(READY)  ## Flash a board: make flash BOARD=pico [SITE=site.toml] [PORT=port]
	@test -n "$(BOARD)" || { echo "Name the board, as in: make flash BOARD=pico"; exit 1; }
	$(BIN)/sunhelm flash $(if $(SITE),"$(SITE)") --board "$(BOARD)" $(if $(PORT),--port "$(PORT)")

lint: $(READY) $(STUBS)  ## Run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy host_tools sim_shims --exclude "on_chip|compacting/on_board"
	MYPYPATH=$(STUBS) $(BIN)/mypy --custom-typeshed-dir $(STUBS) --no-site-packages \
		--cache-dir .mypy_cache/firmware --exclude old_names firmware host_tools/benchmarks/on_chip

bench: $(READY)  ## Time the simulator; with UF2=image, the firmware's parts on an emulated Pico too
	$(BIN)/python host_tools/benchmarks/simulator_speed.py
ifdef UF2
	$(call each_image,$(BIN)/python host_tools/benchmarks/chip.py "$$image")
endif

figures: $(READY)  ## Measure the figures in docs/figures.md, which lists the options, and write them
	$(BIN)/python -m sunhelm_figures $(if $(ONLY),--only $(ONLY)) $(if $(UF2),--uf2 $(UF2)) \
		$(if $(SEEDS),--count $(SEEDS)) $(if $(DAYS),--days $(DAYS)) $(if $(RESUME),--resume) \
		$(if $(JUNIT),--junit $(JUNIT)) $(if $(CAMPAIGN),--campaign $(CAMPAIGN))

papers: $(READY)  ## Rewrite the papers' table and picture there
	$(BIN)/python -m sunhelm_figures --only papers

soak: $(READY)  ## Run 5,000 random storms and faults, in about 45 minutes on two cores; or SEEDS=300
	$(BIN)/sunhelm soak --count $(or $(SEEDS),5000) $(if $(CAMPAIGN),--json $(CAMPAIGN))

soak-year: $(READY)  ## Run a year of typical weather, for drift, memory and flash wear
	$(BIN)/python host_tools/benchmarks/year.py

docs: $(READY)  ## Rewrite the generated tables in docs/, and the settings' types
	$(BIN)/python -m sunhelm_host.building.setting_types
	$(BIN)/python -m sunhelm_host.manual.reference
	$(BIN)/python -m sunhelm_host.manual.pictures

clean:
	rm -rf $(VENV) build dist

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[test,lint]"
	touch $@

$(STUBS): | $(READY)
	$(BIN)/pip install --quiet --disable-pip-version-check --target $@ \
		"micropython-rp2-rpi_pico_w-stubs==1.28.*"
