"""Run an experiment without Snakemake, by calling the pipeline's jobs one after another.

The jobs hand their results to each other as files. Here those go into a temporary folder that is
laid out as a working folder is. So the answer, the tables and the figure come from the same code,
reading the same files, as in the pipeline.

The experiment has no sweep, so its grid has one point, at which no setting is swept.
"""

from pathlib import Path
from typing import Any

from weaksub.cli.status import Status
from weaksub.pipeline import layout
from weaksub.pipeline.config.experiments import Config
from weaksub.pipeline.jobs import (
    certify_best,
    collect_runs,
    run_algorithm,
    select_best,
    validate_run,
    write_answer_table,
)
from weaksub.pipeline.jobs.prepare_instance import check_and_bound
from weaksub.pipeline.layout import RunFiles, Swept
from weaksub.pipeline.references import is_plug_in, load_algorithm, seed_global_generators
from weaksub.problems.base import Inputs
from weaksub.problems.instance import Origin, save
from weaksub.problems.readers.text import Note

NOT_SWEPT: Swept = {}


class ExperimentRunner:
    """Runs the one experiment of a config in the empty `folder`.

    `status` says how it goes, and `instance` is the path of the prepared instance.
    """

    def __init__(self, config: Config, folder: Path) -> None:
        self._config = config
        [(self._name, self._experiment)] = config.experiments.items()
        self._declarations = self._experiment.declarations
        self._folder = folder
        self.status = Status()
        self._files = RunFiles(folder, self._name)
        self.instance = self._files.of_instance(layout.INSTANCE, NOT_SWEPT)

    def answer(self, note: Note) -> str:
        """Do all the work, and return the answer in words. `note` receives the problem's notes."""
        self.status.begin("preparing")
        self._prepare(note)
        for algorithm, seeds in self._experiment.seeds.items():
            for seed in seeds:
                self._run(algorithm, seed)
        if self._declarations.certified:
            self.status.begin("proving a bound on the best set")
            certify_best.main(self.instance, self._files.of_instance(layout.PROOF, NOT_SWEPT))
        self.status.begin("working out the answer")
        self._select_best()
        return self._file(layout.ANSWER).read_text("utf-8")

    def table(self, name: str) -> Path:
        """Return the file of the experiment's table with this name. Call `answer` first."""
        return self._folder / layout.table_file(self._name, name)

    def figure(self, suffix: str) -> Path:
        """Draw the experiment's main figure as ".png", ".pdf" or ".svg". Call `answer` first."""
        self.status.begin("drawing the figure")
        # These import Matplotlib and pandas, which are slow.
        from weaksub.pipeline.jobs import draw_figure
        from weaksub.pipeline.planning.figures import figures_of

        figure = figures_of(self._config)[self._name]
        references = self._experiment.algorithms
        algorithms = {name: load_algorithm(reference) for name, reference in references.items()}
        plug_ins = [name for name, reference in references.items() if is_plug_in(reference)]

        # The job saves a PDF and a second file, whose suffix decides its format.
        stem = self._folder / "figure"
        draw_figure.main(
            module=figure.module,
            files={name: str(self._folder / file) for name, file in figure.files.items()},
            details=figure.details,
            labels={name: algorithm.label for name, algorithm in algorithms.items()},
            randomized=[name for name, algorithm in algorithms.items() if algorithm.randomized],
            plug_in_numbers={name: number for number, name in enumerate(plug_ins)},
            pdf=stem.with_suffix(".pdf"),
            png=stem.with_suffix(".svg" if suffix == ".svg" else ".png"),
        )
        return stem.with_suffix(suffix)

    def _prepare(self, note: Note) -> None:
        """Prepare, check and save the instance.

        The job `prepare_instance` is not used, since it keeps checksums in the user's folder, and
        gives no notes if it fails.
        """
        problem = self._experiment.first.problem
        files = [Path(file) for file in problem.own_files()]
        seed_global_generators(0)
        instance = problem.prepare(Inputs(files, note, progress=self.status.detail))
        origin = Origin(
            problem=self._experiment.kind,
            settings=problem.model_dump(mode="json"),
            dataset=problem.dataset(),
            inputs={},
            notes=[],
            bound=check_and_bound(instance, check_gains=False),
        )
        self.instance.parent.mkdir(parents=True)
        save(self.instance, instance, origin)

    def _run(self, algorithm: str, seed: int) -> None:
        """Run an algorithm with one seed, and cross-validate the run if the problem can."""
        run: dict[str, Any] = {
            "instance": self.instance,
            "reference": self._experiment.algorithms[algorithm],
            "seed": seed,
            "options": self._experiment.first.options_of(algorithm),
            "stream": "",
        }
        steps = self._files.of_run(layout.RUN, NOT_SWEPT, algorithm, seed)
        steps.parent.mkdir(exist_ok=True)
        has_several_seeds = len(self._experiment.seeds[algorithm]) > 1
        run_name = f"{algorithm}, seed {seed}" if has_several_seeds else algorithm

        self.status.begin(f"choosing ({run_name})")
        details = self._files.of_run(layout.RUN_DETAILS, NOT_SWEPT, algorithm, seed)
        run_algorithm.main(
            self._name, algorithm=algorithm, tie_queries=0, steps=steps, details=details, **run
        )

        if self._declarations.cross_validation:
            self.status.begin(f"cross-validating ({run_name})")
            held_out = self._files.of_run(layout.HELD_OUT, NOT_SWEPT, algorithm, seed)
            validate_run.main(
                cross_validation=self._declarations.cross_validation, held_out=held_out, **run
            )

    def _select_best(self) -> None:
        """Gather the runs, and write the problem's answer about the best set, with its tables."""
        collect_runs.main(
            grid=[NOT_SWEPT],
            seeds=self._experiment.seeds,
            certified=self._declarations.certified,
            leftovers=[],
            trace=self._file(layout.TRACE),
            summary=self._file(layout.SUMMARY),
            ties=self._file(layout.TIES),
        )
        select_best.main(
            answer=str(self._declarations.answer),
            preferred=self._experiment.in_greedy_order,
            trace=self._file(layout.TRACE),
            summary=self._file(layout.SUMMARY),
            grid=[NOT_SWEPT],
            certified=self._declarations.certified,
            cross_validated=self._declarations.cross_validation is not None,
            selection=self._file(layout.SELECTION),
            words=self._file(layout.ANSWER),
            tables=self._file(layout.ANSWER_TABLES),
        )
        for table in self._declarations.answer_tables:
            write_answer_table.main(
                tables=self._file(layout.ANSWER_TABLES),
                answer_table=table.name,
                answer_columns=["experiment", *table.columns],
                table=self.table(table.name),
            )

    def _file(self, pattern: str) -> Path:
        """Return the path for one of `layout`'s patterns that has one file for each experiment."""
        return self._folder / pattern.format(experiment=self._name)
