r"""Everything that a problem needs to draw a figure of its own.

A problem lists a `weaksub.problems.Picture`, which names a module. That module has a function
``draw`` that returns a Matplotlib ``Figure``. The pipeline calls it with the project's fonts and
sizes in force, and saves the result as PDF and PNG.

As its parameters, ``draw`` names whichever of the following it wants. With ``**kwargs`` it gets
them all. A *setting* is one point of an experiment's sweep: a value for each swept column.

trace : str
    The path of ``trace.csv``, which has a row for each step of each run.
summary : str
    The path of ``summary.csv``, which has a row for each setting and algorithm.
ties : str
    The path of ``ties.csv``, which has the paths that greedy can take through its ties.
instance : str
    The path of the first setting's instance. `weaksub.problems.load` reads it.
setting : dict of str to str
    The first setting, with its values as the tables show them. It is empty if nothing is swept.
swept : list of str
    The swept columns.
instances : list of str
    The swept columns whose values are instances of one problem.
measure_settings : list of str
    The columns that change what the value measures.
steps : str
    What a run's steps count, as a label for the x axis, such as ``"frames chosen"``.
reference : str
    The algorithm that the others are compared with.
sweep_figure : dict
    The experiment's keys under that name.
styles : mapping of str to AlgorithmStyle
    How to draw each of the experiment's algorithms, by its name in the tables.

Each name in ``Picture.tables``, such as ``evaluation``, may be a parameter too. It receives the
path of that table.

Examples
--------
This is the whole of a figure's module. It marks the elements that each algorithm chose.

>>> from matplotlib.figure import Figure
>>> from weaksub.plotting import add_heading, add_legend, at_setting, median_runs, read_table
>>> def draw(trace, setting, styles):
...     rows = at_setting(read_table(trace, "value"), setting)
...     figure = Figure(layout="constrained")
...     axes = figure.subplots()
...     for run in median_runs(rows, styles):
...         line = styles[run.algorithm].line_properties(linestyle="")
...         axes.plot(run.rows["step"], run.rows["element"], **line)
...     add_legend(figure)
...     add_heading(figure, rows, setting=setting)
...     return figure

To try it outside the pipeline, give it a trace and the styles.

>>> from pathlib import Path
>>> from tempfile import TemporaryDirectory
>>> from weaksub.plotting import AlgorithmStyle
>>> styles = {"greedy": AlgorithmStyle("Greedy", randomized=False, color="blue")}
>>> with TemporaryDirectory() as folder:
...     trace = Path(folder, "trace.csv")
...     _ = trace.write_text(
...         "experiment,dataset,algorithm,seed,step,element,value\n"
...         "sensors,sites.csv,greedy,0,1,7,2.5\n"
...     )
...     figure = draw(str(trace), {}, styles)
>>> figure.get_suptitle()
'sensors (data: sites.csv)'
"""

import lazy_loader

# Each name is imported on first use, so that a job that only reads tables loads no Matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
