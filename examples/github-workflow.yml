# Copy this to .github/workflows/ in a project whose tests use the matches_r fixture, and whose
# requirements.txt installs arealstats.
name: matches R

on: [push, pull_request]

permissions:
  contents: read

jobs:
  replayed:
    runs-on: ubuntu-latest
    env:
      NUMBA_CPU_NAME: generic # runners differ, and a kernel is otherwise cached for one processor
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        id: python
        with:
          python-version: "3.12"
      # Compiled kernels are kept beside the installed files and are tied to their dates, so the
      # whole environment is cached. Tests on small maps compile little, and can do without this.
      - uses: actions/cache@v4
        id: cache
        with:
          path: .venv
          key: venv-${{ runner.os }}-${{ steps.python.outputs.python-version }}-${{ hashFiles('requirements.txt') }}
      - if: steps.cache.outputs.cache-hit != 'true'
        run: |
          python -m venv .venv
          .venv/bin/pip install -r requirements.txt pytest
          .venv/bin/arealstats compile
      - run: .venv/bin/pytest --replay-r

  replayed-elsewhere:
    strategy:
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install -r requirements.txt pytest
      - run: pytest --replay-r

  live:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      # R and its packages are enough: without rpy2, the comparison goes through Rscript.
      - name: Install spdep and smerc from CRAN
        run: |
          sudo apt-get update
          sudo apt-get install -y libgdal-dev libgeos-dev libproj-dev libudunits2-dev
          Rscript -e 'install.packages(c("spdep", "smerc"))'
      - run: pip install -r requirements.txt pytest
      - run: arealstats doctor
      - run: pytest --require-r
