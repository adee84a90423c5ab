# The environment of the jobs that use a pretrained network, under `snakemake --sdm conda`. It is
# weaksub.yaml with PyTorch for the CPU, timm and LIME.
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
  - lime=0.2
  - pytorch-cpu=2.10
  - timm=1.0
  - torchvision=0.26=cpu*
