"""Selection from a table: the code that YAML experiments, the commands and the library share.

`select_rows` chooses rows, with the code in `rows`. The other modules choose columns. They are, in
the order in which a table passes through them:

- `frames` reads a data frame, as `weaksub.problems.readers` reads a file. Both follow `levels`.
- `encoding` turns named columns into a matrix of numbers, which `table` holds with its target.
- `question` holds what the user asks, and `column_finder` finds the columns that it refers to.
- `models` holds one class for each statistical model that can fit the target.
- `task` gathers the data, the model and the constraints in one record.
- `training` prepares some of the rows for fitting, and scores a fit on other rows. `shrinkage` and
  `random_effect` give each text column a ridge, `weights` says how much data the rows are, and
  `moments` gives their means and standard deviations.
- `predictor` applies a fit to any rows.
- `splitter` makes `folds`, on which `tuning` chooses a size and a ridge, and `cross_validation`
  gives held-out scores.
- `chosen_fit`, `certificate` and `answer` describe the chosen set, in numbers and in words.
  `target_scores` adds how well it predicts each of several targets.
- `procedure` runs the last steps in one process, for the estimators.
"""

import lazy_loader

# `select_rows` imports pandas, which the jobs that use this package's other modules do not need.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
