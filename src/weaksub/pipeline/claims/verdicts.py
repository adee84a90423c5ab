"""The rows of an experiment's ``claims.csv``: a verdict on each claim, with its numbers and notes.

A *case* holds the runs at one setting of the sweep. Each claim is judged on every case, over the
seeds. If some swept columns make *instances* of one problem, the claim is also judged across the
cases that differ only in those columns. The column ``scope`` says which of the two a row is.

f is the value of a run's set. `rules` decides between "holds", "fails" and "inconclusive". This
module puts "not tested" in their place where the runs are no fair test of the claim.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import mean
from typing import Any, Literal

from weaksub.csv_files import join_dataset_names
from weaksub.pipeline import layout
from weaksub.pipeline.claims import rules
from weaksub.pipeline.claims.cases import Case, unit_exponent, without_logarithms
from weaksub.plotting.tables import describe_setting
from weaksub.problems.claims import Claim, Claims

Row = dict[str, Any]
Scope = Literal["seeds", "instances"]

MIN_OBSERVATIONS = 5  # With fewer runs, or fewer instances, a claim is not tested.
SHARED_SEEDS_NOTE = (
    "the instances share their seeds, so the interval may be too narrow: set `instances`"
)


@dataclass(frozen=True)
class Question:
    """A claim and the cases to judge it on, which make one row of ``claims.csv``.

    Attributes
    ----------
    claim : Claim
        The claim.
    scope : {"seeds", "instances"}
        Whether an observation is a run of the only case, or a whole case.
    setting : str
        In words, the values of the swept columns that the cases share and that affect the claim.
    cases : list of Case
        One case for each instance.
    """

    claim: Claim
    scope: Scope
    setting: str
    cases: list[Case]


@dataclass(frozen=True)
class Sampling:
    """Where chance enters an experiment, which its tables alone do not tell.

    Attributes
    ----------
    instance_columns : list of str
        The swept columns whose values are instances of one problem.
    randomized : list of str
        The randomized algorithms. One run of such an algorithm is too few for a verdict, while the
        one run of any other is all there is to know.
    shared_seeds : bool
        Whether all instances drew the same random numbers from a seed, which gets a note.
    """

    instance_columns: list[str]
    randomized: list[str]
    shared_seeds: bool


def judge(claims: Claims, experiment: str, cases: list[Case], sampling: Sampling) -> Iterator[Row]:
    """Yield the rows of ``claims.csv``: first those over seeds, then those across instances."""
    questions = _questions(claims, cases, "seeds", pooled_columns=[])
    if sampling.instance_columns:
        questions += _questions(claims, cases, "instances", sampling.instance_columns)
    for question in questions:
        identity = {
            "claim": question.claim.text,
            "experiment": experiment,
            "setting": question.setting,
            "scope": question.scope,
        }
        yield identity | _answer(question, claims, sampling)


def _questions(
    claims: Claims, cases: list[Case], scope: Scope, pooled_columns: list[str]
) -> list[Question]:
    """Return a question for each claim and setting, in the order of the sweep.

    Cases that differ only in `pooled_columns` go into the same question.
    """
    questions: dict[tuple[str, str], Question] = {}
    already_seen = set()
    for case in cases:
        for claim in claims.claims:
            setting = _setting_that_affects(claim, case.setting)
            # A sweep of another algorithm's option lists this claim's runs again at each value.
            runs_key = (claim.text, layout.folder(setting))
            if runs_key in already_seen:
                continue
            already_seen.add(runs_key)

            shared = {column: setting[column] for column in setting if column not in pooled_columns}
            description = describe_setting(shared)
            question_key = (claim.text, description)
            if question_key not in questions:
                questions[question_key] = Question(claim, scope, description, cases=[])
            questions[question_key].cases.append(case)
    return list(questions.values())


def _setting_that_affects(claim: Claim, setting: dict[str, str]) -> dict[str, str]:
    """Return the setting without the options of algorithms that the claim is not about."""
    columns: set[str] = set()
    for algorithm in claim.algorithms:
        columns.update(layout.seen_by(setting, algorithm))
    return {column: value for column, value in setting.items() if column in columns}


def _answer(question: Question, claims: Claims, sampling: Sampling) -> Row:
    """Return the cells of a question's row that hold its verdict, numbers and notes."""
    claim = question.claim
    # Stand-in data are made up. They are used only if there is nothing else, and give no verdict.
    real_cases = [case for case in question.cases if not case.is_stand_in]
    cases = real_cases or question.cases
    row: Row = {
        "dataset": join_dataset_names(case.dataset for case in cases),
        "instances": len(cases),
    }
    for algorithm in claim.algorithms:
        if algorithm not in cases[0].runs:
            return row | {"verdict": "not tested", "note": f"{algorithm} was not run"}

    randomized = [algorithm for algorithm in claim.algorithms if algorithm in sampling.randomized]
    seed_count = min((cases[0].runs[algorithm].shape[1] for algorithm in randomized), default=None)
    judgement, notes = _apply_rules(question, cases, claims, is_deterministic=not randomized)
    row |= {
        "estimate": judgement.estimate,
        "quantity": judgement.quantity,
        "agree": judgement.agreeing_instances,
        "runs": seed_count,
        "share_of_runs": _share_of_runs(claim, cases),
    }

    if question.scope == "instances":
        has_interval = len(cases) > 1
        if sampling.shared_seeds and randomized:
            notes.append(SHARED_SEEDS_NOTE)
        left_out = len(question.cases) - len(cases)
        if left_out > 0:
            notes.append(f"{left_out} on stand-in data left out")
    else:
        has_interval = seed_count != 1
    if has_interval:
        row |= {"low": judgement.low, "high": judgement.high}

    reasons = _reasons_not_to_test(question.scope, cases, seed_count)
    if reasons:
        return row | {"verdict": "not tested", "note": "; ".join([*reasons, *notes])}
    if judgement.plain_verdict != judgement.verdict:
        notes.insert(0, _note_on_plain_interval(judgement.plain_verdict))
    return row | {
        "verdict": judgement.verdict,
        "coverage": judgement.coverage,
        "note": "; ".join(notes),
    }


def _share_of_runs(claim: Claim, cases: list[Case]) -> float:
    """Return the chance that single runs on one of the cases bear the claim out."""
    exponent = unit_exponent(cases)
    return mean(
        rules.share_of_runs(claim, without_logarithms(case, exponent).runs) for case in cases
    )


def _note_on_plain_interval(verdict: str) -> str:
    """Return the note that a plain t interval would give this other verdict."""
    predicate = "is inconclusive" if verdict == "inconclusive" else verdict
    return f"by a plain t interval it {predicate}"


def _reasons_not_to_test(scope: Scope, cases: list[Case], seed_count: int | None) -> list[str]:
    """Return the reasons, if any, why these cases can give no verdict.

    `seed_count` is the fewest runs of a randomized algorithm in the claim, or None if it has none.
    """
    reasons = []
    if all(case.is_stand_in for case in cases):
        reasons.append("stand-in data")
    if scope == "instances" and len(cases) < MIN_OBSERVATIONS:
        reasons.append(f"fewer than {MIN_OBSERVATIONS} instances")
    if scope == "seeds" and seed_count is not None and seed_count < MIN_OBSERVATIONS:
        reasons.append(f"fewer than {MIN_OBSERVATIONS} runs")
    return reasons


def _apply_rules(
    question: Question, cases: list[Case], claims: Claims, is_deterministic: bool
) -> tuple[rules.Judgement, list[str]]:
    """Judge the question's claim on `cases`, and return notes on how their values were treated.

    `is_deterministic` says that none of the claim's algorithms is randomized.
    """
    claim = question.claim
    notes = []
    if claims.caveat:
        notes.append(claims.caveat)

    value_range = claims.value_range
    exponent = unit_exponent(cases)
    if exponent > 0 and cases[0].is_logarithmic:
        notes.append(f"f is in units of e^{exponent}")
        value_range = None  # The range is not in these units.
    cases = [without_logarithms(case, exponent) for case in cases]

    if question.scope == "seeds" and _greedy_met_ties(claim, cases[0]):
        notes.append(_note_on_ties(cases[0]))
        cases = [_with_greedy_averaged(cases[0])]

    samples = [rules.samples_of(claim, case.runs) for case in cases]
    if is_deterministic:
        samples = [rules.without_rounding_errors(of_case) for of_case in samples]
    if question.scope == "seeds":
        return rules.judge_over_seeds(claim, samples[0], value_range), notes
    return rules.judge_over_instances(claim, samples, value_range), notes


def _greedy_met_ties(claim: Claim, case: Case) -> bool:
    """Return whether the claim is about greedy, and ties gave greedy several paths in this case."""
    return "greedy" in claim.algorithms and case.runs["greedy"].shape[1] > 1


def _with_greedy_averaged(case: Case) -> Case:
    """Return the case with greedy's paths replaced by their mean, if all of them are known.

    That mean is exact, so it must not widen an interval. A mere sample of the paths is uncertain,
    and stays as it is.
    """
    if not case.has_all_paths:
        return case
    mean_path = case.runs["greedy"].mean(axis=1, keepdims=True)
    return replace(case, runs=case.runs | {"greedy": mean_path})


def _note_on_ties(case: Case) -> str:
    """Return a note on how many paths greedy has in this case, and on their final values."""
    finals = case.runs["greedy"][-1]
    which = "all" if case.has_all_paths else "a sample of"
    return (
        f"greedy is its mean over {which} {len(finals):,} paths through its ties: "
        f"{finals.mean():.6g}, from {finals.min():.6g} to {finals.max():.6g}"
    )
