RUNS := .venv/.runs
READY := .venv/.ready
LOWEST := .venv-lowest/.ready
SETUP := pyproject.toml environment.yml $(wildcard scripts/setup*) scripts/beside_fenics.py
# One thread for each test process, since the processes fill the cores already.
PYTEST = OMP_NUM_THREADS=1 $(<D)/bin/pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: install report study test test-lowest lint docs reference notebooks verification

# CRACKFRONT_STACK=conda or pip chooses where dolfinx comes from. If .venv holds the other, it is made again.
ifneq ($(filter-out $(if $(wildcard .venv/conda-meta),conda,pip),$(CRACKFRONT_STACK)),)
.PHONY: $(RUNS) $(READY)
endif

install: $(READY)

$(RUNS): $(SETUP)
	bash scripts/setup run
	touch $@

$(READY): $(SETUP)
	bash scripts/setup dev
	touch $(RUNS) $@

$(LOWEST): $(SETUP) scripts/lowest_versions.py
	bash scripts/setup lowest
	touch $@

report: $(RUNS)
	.venv/bin/crackfront example campaign -o out/campaign
	.venv/bin/crackfront init out/campaign -o out/report
	.venv/bin/crackfront ccg out/report/case.toml -o out/report

study: $(RUNS)
	.venv/bin/crackfront example study -o out/study
	.venv/bin/crackfront study out/study/case.toml -o out/study

test: $(READY)
	$(PYTEST)

test-lowest: $(LOWEST)
	$(PYTEST)

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	bash scripts/typecheck

# Any warning, such as a dead link or anchor, fails it. -E reads every page again, or an old warning would go unsaid.
docs: $(READY)
	.venv/bin/sphinx-build -M html . out/manual -c docs -E -W -q
	@echo "The manual: out/manual/html/index.html"

reference: $(READY)
	.venv/bin/python scripts/write_reference.py

notebooks: $(READY)
	.venv/bin/python scripts/refresh_notebooks.py

verification: $(READY)
	.venv/bin/crackfront verify --markdown > docs/methods/verification.md
