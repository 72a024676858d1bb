name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  # Everything, live against Ubuntu's R through rpy2.
  apt-r:
    runs-on: ubuntu-latest
    env:
      AREALSTATS_R: rpy2
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: |
          sudo apt-get update
          sudo apt-get install -y r-base-dev r-cran-spdep r-cran-dbscan libtirpc-dev
      - run: make lint site bridge
      - run: .venv/bin/arealstats doctor
      - run: make test PYTEST_ARGS=--require-r

  # The reference version of spdep, on OpenBLAS, through Rscript.
  conda-r:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: mamba-org/setup-micromamba@v2
      - run: make test-reference

  # CRAN's newest R, the only one here with smerc and mipfp.
  cran-r:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - run: |
          sudo apt-get update
          sudo apt-get install -y libgdal-dev libgeos-dev libproj-dev libudunits2-dev libglpk-dev
          Rscript -e 'install.packages(c("spdep", "spatialreg", "smerc", "dbscan", "igraph", "lwgeom", "mipfp"))'
      - run: pip install .
      - run: arealstats doctor
      - run: arealstats validate --require-package smerc --require-package mipfp -o validation.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: validation
          path: validation.xml

  # R's recorded answers, on other systems and processors, without R.
  replayed:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install . pytest
      - run: arealstats validate --replay
      - run: pytest examples --replay-r
