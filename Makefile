# Each target does its own set-up, in .venv. See CONTRIBUTING.md.

PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
CMAKE_BUILD := $(VENV)/build

ifdef ROS_DISTRO
# ROS is sourced: use it, and the Python packages that apt installed for it.
VENV_OPTIONS := --system-site-packages
REQUIREMENTS := develop ros-sourced
else
REQUIREMENTS := develop ros-run ros-build
export AMENT_PREFIX_PATH := $(CURDIR)/$(VENV)
endif

INSTALLED := $(VENV)/.installed-$(or $(ROS_DISTRO),wheels)
GENERATED := $(VENV)/.generated
IN_VENV := VIRTUAL_ENV="$(CURDIR)/$(VENV)" PATH="$(CURDIR)/$(BIN):$$PATH"

.PHONY: setup interfaces demo gazebo gazebo-setup test gazebo-test checked-search lint bench clean

# Python does not save the byte code by itself everywhere, and without it every start is slower.
setup: interfaces
	@$(BIN)/python -m compileall -q wsn_mission_planner
	@$(BIN)/python -m wsn_mission_planner.search
	@$(BIN)/python -m wsn_mission_planner.planning.in_flight

# The lock lets several makes run at once.
interfaces:
	@flock . $(MAKE) --no-print-directory --silent $(GENERATED)

demo: setup
	$(BIN)/wsn-mission demo $(ARGS)

gazebo: gazebo-setup
	$(BIN)/wsn-mission demo --gazebo $(ARGS)

# Installs Gazebo into .gazebo, unless one is installed already.
gazebo-setup: setup
	@flock . $(BIN)/python -m wsn_mission_planner.gazebo.install $(BIN)

# One at a time: Gazebo does not wait for a node that is short of a core.
gazebo-test: gazebo-setup checked-search
	$(IN_VENV) WSN_TEST_GAZEBO=1 pytest test/gazebo/test_flights.py $(ARGS)

test: lint
	@$(MAKE) --no-print-directory --jobs 2 setup checked-search
	$(IN_VENV) pytest --numprocesses 2 --dist loadfile $(ARGS)

# Tests run the search with bounds checks, which is compiled apart: once, not by every worker.
checked-search: interfaces
	@NUMBA_BOUNDSCHECK=1 $(BIN)/python -m wsn_mission_planner.search
	@NUMBA_BOUNDSCHECK=1 $(BIN)/python -m wsn_mission_planner.planning.in_flight

lint: interfaces
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ARGS)

clean:
	rm -rf $(VENV) .gazebo .hypothesis .import_linter_cache .mypy_cache .pytest_cache .ruff_cache

$(INSTALLED): $(wildcard requirements/*.txt)
	if ls $(VENV)/.installed-* 2>/dev/null | grep -qvx $@; then \
	    echo "$(VENV) was made for another ROS: run 'make clean' first" >&2; exit 2; fi
	echo "Installing the Python packages into $(VENV) ..." >&2
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV_OPTIONS) $(VENV)
	$(BIN)/python -m pip install --quiet $(REQUIREMENTS:%=--requirement requirements/%.txt)
	touch $@

# The folders stand for files added or removed. The stamp is dated from before the build, so
# that an edit made meanwhile is not missed.
$(GENERATED): $(INSTALLED) CMakeLists.txt package.xml \
              $(wildcard cmake/* msg msg/* srv srv/* action action/*) config launch
	echo "Building the ROS interfaces ..." >&2
	touch $@.started
	export $(IN_VENV); { \
	    cmake -S . -B $(CMAKE_BUILD) -G Ninja -Wno-dev -DBUILD_TESTING=OFF \
	        -DCMAKE_INSTALL_PREFIX="$$VIRTUAL_ENV" -DPython3_EXECUTABLE="$$VIRTUAL_ENV/bin/python" \
	        -DWSN_FOR_PYTHON_ENVIRONMENT=ON -DWSN_LINK_TO_SOURCES=ON && \
	    cmake --build $(CMAKE_BUILD) --target install; \
	} >$(VENV)/build.log 2>&1 || { tail -n 40 $(VENV)/build.log >&2; exit 1; }
	mv $@.started $@
