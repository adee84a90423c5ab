# The environment of most jobs under `snakemake --sdm conda`. It holds what weaksub depends on, and
# not weaksub itself: each job imports the copy that planned it.
channels: [conda-forge]
dependencies:
  - python=3.11
  - av=17.0
  - lazy-loader
  - matplotlib-base=3.11
  - narwhals=2
  - numpy=2.4
  - openpyxl=3.1
  - pandas=3.0
  - pillow=12
  - py-opencv=4.13=headless*
  - pyarrow
  - pydantic=2
  - pyyaml=6
  - requests=2
  - rich
  - scikit-image=0.26
  - scikit-learn=1.9
  - scipy=1.17
