"""A prepared instance of a problem, and the two files in which it is stored.

An *instance* is one objective f and one matroid, over elements that are numbered from 0. One job
prepares it, and many later jobs run algorithms on it. So it holds the objective and the matroid as
*recipes*, which are function calls that can be written to a file, and each job builds them anew.

`save` writes two files:

- ``<name>.npz`` holds the whole instance: each array as an entry, and all else as JSON in the entry
  ``instance``. Nothing is pickled. `load` reads it.
- ``<name>.json`` holds the *facts*: a few small fields of the instance, and a record of where it
  came from. `load_facts` reads them, for jobs that need none of the arrays.

Thousands of short jobs import this module, so it imports only NumPy and cheap standard modules.
"""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import numpy as np

from weaksub.arrays import is_sparse

# A value for which JSON has no type, such as a set, is written as a *tagged* value:
# {TYPE_KEY: the name of its type, CONTENT_KEY: its content}. Dicts are tagged too, since their keys
# need not be strings. So every JSON object in the entry `instance` is a tagged value.
TYPE_KEY = "\0"
CONTENT_KEY = "of"


@dataclass(frozen=True)
class Recipe:
    """A function call that can be stored in a file and made later, in another process.

    An `Instance` holds its objective and its matroid in this form. Make one with `Recipe.of`.

    Parameters
    ----------
    function : str
        The class or function to call, as ``"module:name"``.
    arguments : dict of str to object
        The keyword arguments of the call. To be stored, each must be an array, a number, a string,
        None, a path, a class or function of a module, or a list, tuple, set or dict of those. An
        argument may also be another recipe, which is then built first.

    Examples
    --------
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.problems import Recipe
    >>> recipe = Recipe.of(Uniform, n=10, k=3)
    >>> recipe.arguments
    {'n': 10, 'k': 3}
    >>> recipe.build().rank
    3
    """

    function: str
    arguments: dict[str, Any]

    @classmethod
    def of(cls, function: Callable[..., Any], /, **arguments: Any) -> "Recipe":
        """Return the recipe for the call ``function(**arguments)``, without making the call.

        Parameters
        ----------
        function : callable
            A class, function or class method that another process can import by its name.
        **arguments
            The keyword arguments of the call.

        Returns
        -------
        Recipe

        Raises
        ------
        ValueError
            If ``function`` has no importable name: it is a lambda, is defined inside a function,
            or is a method of an object.
        """
        return cls(_importable_name(function), arguments)

    def build(self) -> Any:
        """Import the function and call it, after building each argument that is itself a recipe.

        Returns
        -------
        object
            What the function returns. Each call of `build` calls the function again.
        """
        arguments = {
            name: value.build() if isinstance(value, Recipe) else value
            for name, value in self.arguments.items()
        }
        function = resolve_name(self.function)
        return function(**arguments)


@dataclass(frozen=True)
class Instance:
    """An objective f and a matroid to run algorithms on, and what is needed to report the runs.

    `Problem.prepare` returns one. Its elements are the numbers 0 to n - 1.

    Parameters
    ----------
    objective : Recipe
        The call that builds the objective.
    matroid : Recipe
        The call that builds the matroid.
    labels : list of str
        A name for each of the n elements, which tables and figures show.
    measure : str
        What the value of f is, in words, such as ``"normalized log-likelihood"``.
    required : list of int, optional
        Elements that every run starts with. They must be independent in the matroid.
    ground_truth : float, optional
        For synthetic data, the value of the model that generated the data. Figures draw it as a
        line. It is no upper bound, since a run can also fit the noise.
    extras : dict of str to object, optional
        Anything else that the problem's figures, tables or ``evaluate`` need. The values have the
        same types as the arguments of a `Recipe`.
    logarithm_of : str, optional
        If f is the logarithm of the quantity of interest, the name of that quantity, such as
        ``"determinant"``. Figures and claims then use exp(f).
    baselines : dict of str to list of int, optional
        Fixed sets of elements, by name, which ``evaluation.csv`` scores beside the runs' sets.
    optimum : float, optional
        The largest value of f on an independent set, if that is known.
    gamma : float, optional
        A proven lower bound on the submodularity ratio γ of f. The summary then gives the share of
        the optimum that the paper guarantees.

    Examples
    --------
    >>> import numpy as np
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import LeastSquares
    >>> from weaksub.problems import Instance, Recipe
    >>> instance = Instance(
    ...     objective=Recipe.of(LeastSquares, X=np.eye(3), y=np.array([1.0, 3.0, 2.0])),
    ...     matroid=Recipe.of(Uniform, n=3, k=2),
    ...     labels=["age", "dose", "height"],
    ...     measure="explained sum of squares",
    ... )
    >>> f = instance.objective.build()
    >>> round(float(f([1, 2])), 6)
    13.0
    """

    objective: Recipe
    matroid: Recipe
    labels: list[str]
    measure: str
    required: list[int] = field(default_factory=list)
    ground_truth: float | None = None
    extras: dict[str, Any] = field(default_factory=dict)
    logarithm_of: str | None = None
    baselines: dict[str, list[int]] = field(default_factory=dict)
    optimum: float | None = None
    gamma: float | None = None


@dataclass(frozen=True)
class Origin:
    """Where an instance came from, and what was learnt while it was prepared.

    Attributes
    ----------
    problem : str
        The kind of problem as the config names it, such as ``"video"`` or ``"mine:Topics"``.
    settings : dict of str to object
        The problem's settings, as JSON values.
    dataset : str
        The name under which tables and figures show the data.
    inputs : mapping of str to str or None
        The SHA-256 checksum of each input file, by its path.
    notes : list of str
        What the problem told the user while it prepared the instance.
    bound : float
        An upper bound on the value of any run. It is infinite if none is known.
    network_software : dict, optional
        If a pretrained network was used: the versions of Python and of the packages that ran it.
    """

    problem: str
    settings: dict[str, Any]
    dataset: str
    inputs: Mapping[str, str | None]
    notes: list[str]
    bound: float
    network_software: dict[str, Any] | None = None


@dataclass(frozen=True)
class Facts:
    """What can be known of a saved instance without loading it: five of its fields, and its origin.

    The first five attributes are copied from the `Instance`, and the others from its `Origin`.

    Attributes
    ----------
    measure : str
        What the value of the objective is, in words.
    logarithm_of : str or None
        The quantity whose logarithm the objective is, if any.
    ground_truth : float or None
        For synthetic data, the value of the model that generated the data.
    optimum : float or None
        The largest value of an independent set, if that is known.
    gamma : float or None
        A proven lower bound on the submodularity ratio, if one is known.
    problem : str
        The kind of problem as the config names it.
    settings : dict of str to object
        The problem's settings, as JSON values.
    dataset : str
        The name under which tables and figures show the data.
    inputs : mapping of str to str or None
        The SHA-256 checksum of each input file, by its path.
    notes : list of str
        What the problem told the user while it prepared the instance.
    bound : float
        An upper bound on the value of any run. It is infinite if none is known.
    network_software : dict or None
        If a pretrained network was used: the versions of Python and of the packages that ran it.
    """

    measure: str
    logarithm_of: str | None
    ground_truth: float | None
    optimum: float | None
    gamma: float | None
    problem: str
    settings: dict[str, Any]
    dataset: str
    inputs: Mapping[str, str | None]
    notes: list[str]
    bound: float
    network_software: dict[str, Any] | None = None


def facts_of(instance: Instance, origin: Origin) -> Facts:
    """Return what jobs may know of an instance without loading it."""
    return Facts(
        measure=instance.measure,
        logarithm_of=instance.logarithm_of,
        ground_truth=instance.ground_truth,
        optimum=instance.optimum,
        gamma=instance.gamma,
        **vars(origin),
    )


def save(path: Path, instance: Instance, origin: Origin) -> None:
    """Write the instance to the ``.npz`` file at `path`, and its facts to a ``.json`` beside it.

    Raises a ValueError if the instance holds a value that cannot be stored.
    """
    arrays: dict[str, Any] = {}
    instance_json = json.dumps(_encode(instance, arrays))
    np.savez(path, instance=np.bytes_(instance_json), **arrays)

    facts = facts_of(instance, origin)
    # A number may be one of NumPy's scalars, which JSON can write only as a Python float.
    _facts_path(path).write_text(json.dumps(vars(facts), default=float))


def load(path: Path) -> Instance:
    """Return the instance that is stored in a file.

    Load only files that you trust: an instance names functions, and their modules are imported.

    Parameters
    ----------
    path : Path
        An instance's ``.npz`` file, such as ``results/video/runs/default/instance.npz``.

    Returns
    -------
    Instance
        The instance as the problem prepared it, except that NumPy's scalars have become Python's,
        and ranges and arrays of objects have become lists.

    Raises
    ------
    FileNotFoundError
        If there is no such file.

    Examples
    --------
    The pipeline writes such files. This example has to write one itself.

    >>> import tempfile
    >>> from pathlib import Path
    >>> from weaksub.instance import Instance, Recipe, load
    >>> from weaksub.matroids import Uniform
    >>> from weaksub.objectives import SetFunction
    >>> from weaksub.problems.instance import Origin, save
    >>> objective = Recipe.of(SetFunction, n=3, f=len)
    >>> instance = Instance(objective, Recipe.of(Uniform, n=3, k=2), ["a", "b", "c"], "size")
    >>> origin = Origin("mine:Sizes", {}, "synthetic", inputs={}, notes=[], bound=2.0)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = Path(folder, "instance.npz")
    ...     save(path, instance, origin)
    ...     loaded = load(path)
    >>> loaded.labels, loaded.matroid.build().rank
    (['a', 'b', 'c'], 2)
    """
    with np.load(path) as archive:
        # For each type that `_encode` tags, the function that turns the content back into a value.
        decoders: dict[str, Callable[[Any], Any]] = {
            "dict": dict,
            "tuple": tuple,
            "set": set,
            "frozenset": frozenset,
            "array": cache(archive.__getitem__),  # An array that is used twice is read once.
            "sparse": _sparse_matrix,
            "path": Path,
            "function": resolve_name,
            "Recipe": lambda fields: Recipe(**fields),
            "Instance": lambda fields: Instance(**fields),
        }

        def decode(tagged: dict[str, Any]) -> Any:
            """Return the value for a tagged value, whose content has already been decoded."""
            decoder = decoders[tagged[TYPE_KEY]]
            return decoder(tagged[CONTENT_KEY])

        return json.loads(archive["instance"].item(), object_hook=decode)


def load_facts(path: Path) -> Facts:
    """Return the facts of the instance whose ``.npz`` file is at `path`. That file is not read."""
    return Facts(**json.loads(_facts_path(path).read_text()))


def _facts_path(instance_path: Path) -> Path:
    """Return the path of the file that holds an instance's facts."""
    return instance_path.with_suffix(".json")


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    """Return `value` in a form that JSON can write, and add the arrays inside it to `arrays`."""
    if isinstance(value, np.ndarray) and value.dtype != object:
        return _tagged("array", _register_array(value, arrays))
    if is_sparse(value):
        matrix = value if value.format in ("csr", "csc") else value.tocsc()
        parts = [type(matrix).__name__, matrix.data, matrix.indices, matrix.indptr, matrix.shape]
        return _tagged("sparse", _encode(parts, arrays))
    if isinstance(value, np.ndarray | np.generic):
        # An array of objects, which NumPy would have to pickle, or one of NumPy's scalars.
        return _encode(value.tolist(), arrays)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list | range):
        return [_encode(item, arrays) for item in value]
    for container in (tuple, set, frozenset):
        if isinstance(value, container):
            return _tagged(container.__name__, _encode(list(value), arrays))
    if isinstance(value, Mapping):
        pairs = [[key, item] for key, item in value.items()]
        return _tagged("dict", _encode(pairs, arrays))
    if isinstance(value, Recipe | Instance):
        return _tagged(type(value).__name__, _encode(vars(value), arrays))
    if isinstance(value, Path):
        return _tagged("path", str(value))
    if callable(value):
        return _tagged("function", _importable_name(value))
    raise ValueError(f"an instance cannot hold a {type(value).__name__}; make it an array")


def _sparse_matrix(parts: list[Any]) -> Any:
    """Return the sparse matrix that `_encode` took apart."""
    import scipy.sparse  # Most instances have no need of it.

    class_name, *arrays, shape = parts
    return getattr(scipy.sparse, class_name)(tuple(arrays), shape=shape)


def _tagged(type_name: str, content: Any) -> dict[str, Any]:
    """Return the JSON object that stands for a value of the named type."""
    return {TYPE_KEY: type_name, CONTENT_KEY: content}


def _register_array(array: Any, arrays: dict[str, Any]) -> str:
    """Return the array's key in `arrays`, after adding the array if it is not there yet."""
    for key, registered in arrays.items():
        if registered is array:
            return key
    key = f"array_{len(arrays)}"
    arrays[key] = array
    return key


def _importable_name(function: Callable[..., Any]) -> str:
    """Return the ``"module:name"`` by which another process can import a class or a function."""
    # A class method is bound to a class, a function written in C to its module, and an ordinary
    # method to an object.
    bound_to = getattr(function, "__self__", None)
    if isinstance(bound_to, type):
        # Name the class on which it was looked up. The one that defines it may be a base class.
        return f"{_importable_name(bound_to)}.{function.__name__}"

    module = getattr(function, "__module__", "")
    qualified_name = getattr(function, "__qualname__", "<unnamed>")
    name = f"{module}:{qualified_name}"
    is_anonymous_or_local = "<" in name  # As in "<lambda>" and "outer.<locals>.inner".
    is_method_of_object = bound_to is not None and not isinstance(bound_to, ModuleType)
    if is_anonymous_or_local or is_method_of_object:
        raise ValueError(f"a recipe needs a class or function of a module, not {function!r}")
    return name
