"""`weaksub columns`: choose the columns that best predict a target, or all the other columns."""

from weaksub.cli.question import Question, TableOutput

DESCRIPTION = """\
Choose the best few columns of a table. With --target, they are the columns that
best predict it. Without, they are those that best reconstruct all the others.

The answer gives each chosen column with its gain, which is how much it improves
the fit of the columns before it. It also gives the score on rows that were held
out, and says how close the set is proven to be to the best one. Nothing is
written unless you ask for it."""

EXAMPLES = """\
examples:
  Choose the four best predictors in a table that comes with scikit-learn:
    weaksub columns diabetes --target progression --select 4

  Let cross-validation decide how many to take, fill the gaps, and draw the answer:
    weaksub columns sales.xlsx --target revenue --select auto --missing impute \\
        --figure fit.png

  Take at most one blood test, and at least two answers to the questionnaire:
    weaksub columns patients.csv --target outcome --select 8 --ignore id \\
        --groups blood=ldl,hdl 'survey=q*' --capacities blood=1 --minimums survey=2

  Spend at most 50 on tests:
    weaksub columns patients.csv --target outcome --costs ldl=12 'tg_*=30' mri=400 --budget 50

  Find the ten items of a survey from which the other items can be inferred:
    weaksub columns survey.xlsx --select 10"""

QUESTION = Question(
    name="columns",
    problem="table",
    usage="FILE [--target COLUMN] [--select N] [flags]",
    description=DESCRIPTION,
    examples=EXAMPLES,
    defaults={"levels": "together", "algorithms": ["local_search"], "seeds": 1, "effort": 1},
    tables={
        "--output": TableOutput(
            lambda outcome: outcome.csv("selection"),
            "Write a CSV file with a row for each chosen column, as selection.csv has.",
        )
    },
)
