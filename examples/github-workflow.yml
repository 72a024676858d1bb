# Copy this to .github/workflows/ in a project whose tests use the matches_r fixture, and whose
# requirements.txt installs arealstats.
name: matches R

on: [push, pull_request]

permissions:
  contents: read

jobs:
  replayed:
    runs-on: ubuntu-latest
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
      - name: Install spdep and smerc from CRAN
        run: |
          sudo apt-get update
          sudo apt-get install -y libgdal-dev libgeos-dev libproj-dev libudunits2-dev libtirpc-dev
          Rscript -e 'install.packages(c("spdep", "smerc"))'
          echo "LD_LIBRARY_PATH=$(R RHOME)/lib:$LD_LIBRARY_PATH" >> "$GITHUB_ENV"
      - run: pip install -r requirements.txt pytest rpy2
      - run: arealstats doctor
      - run: pytest --require-r
