"""Our published values, and the comparison of a run with them.

``values.json`` holds the final value of every run of the default config, with the settings and the
inputs that it came from. It is only ever compared with: no table or figure of results reads it.

`records` defines that file's format. `finished` describes a finished experiment in the same
format, with the help of `checksums` and `software`. `obstacles` says why two descriptions cannot be
compared, and `verdicts` compares those that can. docs/reproduction.md explains the verdicts.

To test the tolerances, we prepared the instances again and repeated a sample of the runs under
other conditions. Every run matched, and chose the same set. These were the largest relative
differences from a published value:

=============================================================  ====  ==========  =======
what was different                                             runs  not images  images
=============================================================  ====  ==========  =======
OpenBLAS's SkylakeX kernels, which use AVX-512                 288   8e-16       not run
Its Sandybridge kernels                                        120   6e-16       not run
Its Nehalem kernels, with no AVX in NumPy or PyTorch           121   4e-16       1e-5
Two threads in OpenBLAS and PyTorch                            22    0           9e-8
Python 3.11, NumPy 2.0, SciPy 1.13, av 17 and PyTorch 2.4      123   0           7e-7
Python 3.13, NumPy 2.5, SciPy 1.18, av 19 and PyTorch 2.16     120   0           0
The conda environments, with PyTorch 2.10 and MKL for images   305   2e-16       2e-15
=============================================================  ====  ==========  =======

The sample had every run of the two regressions, one to three seeds of the other experiments, and
one to three runs on the image, without local search or LIME. With two threads it left out local
search, the acceptor sites and `hard`, and called the jobs' code directly. Under conda it was a
whole default run, and with SkylakeX all of one but the image. All ran under Linux on an AMD EPYC,
by default with OpenBLAS's Haswell kernels, as the published values did. We have not tried Arm.

To try other kernels, run ``OPENBLAS_CORETYPE=Nehalem snakemake --cores 2`` in a fresh folder, and
read `largest_difference` in reproduced.csv.
"""
