# The site is built from the repository's own layout, so that one relative link works in both.
site_name: arealstats
docs_dir: .
site_dir: site
use_directory_urls: false
# assets/ is the theme's.
exclude_docs: |
  /*
  !/README.md
  !/CHANGELOG.md
  !/CONTRIBUTING.md
  !/docs/
  !/notebooks/
  !/examples/
  !/assets/
  /docs/*.py
  /notebooks/practice/
  __pycache__/
  .ipynb_checkpoints/

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [docs/site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

hooks: [docs/hooks.py]
plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'
  - same-dir
  - mkdocs-jupyter:
      include: ["*.ipynb"]
      cache: false
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [docs/hooks.py:CompletedDocstrings]
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            line_length: 80
            members_order: source
            separate_signature: true
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true

nav:
  - Home: README.md
  - Guides:
      - docs/guides/read-tables.md
      - docs/guides/make-neighbours.md
      - docs/guides/test-autocorrelation.md
      - docs/guides/map-hot-spots.md
      - docs/guides/smooth-rates.md
      - docs/guides/fit-model.md
      - docs/guides/find-clusters.md
      - docs/guides/scan-in-time.md
      - docs/guides/scan-values.md
      - docs/guides/run-satscan-study.md
      - docs/guides/make-report.md
      - docs/guides/move-r-script.md
      - docs/guides/check-against-r.md
  - Tutorials:
      - notebooks/1-areal-analysis.ipynb
      - notebooks/2-choosing-a-scan.ipynb
      - notebooks/3-zeros-censoring-flows.ipynb
      - notebooks/4-small-populations-and-scale.ipynb
      - notebooks/5-checking-against-r.ipynb
      - notebooks/6-your-own-files.ipynb
      - notebooks/7-regression-residuals.ipynb
      - notebooks/8-beyond-the-usual-tests.ipynb
      - notebooks/9-bring-your-r-script.ipynb
      - notebooks/10-following-an-outbreak.ipynb
  - Reference:
      - docs/from-r.md
      - docs/command-line.md
      - Maps and tables: docs/tables.md
      - Ids: docs/ids.md
      - Rules of the models: docs/models.md
      - Scan methods: docs/methods.md
      - Time and values: docs/space-time.md
      - Further settings of a scan: docs/scan-settings.md
      - SaTScan's files: docs/satscan.md
      - SaTScan's result files: docs/satscan-results.md
      - The report: docs/report.md
      - migrate and R's files: docs/migrate.md
      - Scripts that migrate takes: docs/scripts.md
      - Ports on changed data: docs/ports.md
      - The cross-check: docs/validation.md
      - docs/differences.md
      - CHANGELOG.md
  - Functions:
      - docs/reference/README.md
      - docs/reference/files.md
      - docs/reference/neighbours.md
      - docs/reference/weights.md
      - docs/reference/global-tests.md
      - docs/reference/local-tests.md
      - docs/reference/delta.md
      - docs/reference/regression.md
      - docs/reference/rates.md
      - docs/reference/zoning.md
      - docs/reference/scans.md
      - docs/reference/scan-tools.md
      - docs/reference/figures.md
      - docs/reference/random.md
      - docs/reference/crosscheck.md
      - docs/reference/types.md
  - Evidence:
      - docs/parity.md
      - docs/simulations.md
      - docs/performance.md
      - docs/limits.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/scan-engine.md
