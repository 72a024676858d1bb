name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  without-r:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make lint site test

  against-cran:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - uses: r-lib/actions/setup-r@v2
        with:
          use-public-rspm: true
      - name: Install spdep and smerc from CRAN
        run: |
          sudo apt-get update
          sudo apt-get install -y libgdal-dev libgeos-dev libproj-dev libudunits2-dev libtirpc-dev
          Rscript -e 'install.packages(c("spdep", "smerc", "dbscan"))'
          echo "LD_LIBRARY_PATH=$(R RHOME)/lib:$LD_LIBRARY_PATH" >> "$GITHUB_ENV"
      - run: make test PYTEST_ARGS=--require-r
      - run: .venv/bin/arealstats validate --require-r -o validation.xml
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: validation
          path: validation.xml
