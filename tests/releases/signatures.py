"""Lists the parameters of every exported function, class and method.

Run under a release, it prints that release's `signatures.json`.
"""

import inspect
import json
from importlib import import_module

PACKAGES = (
    *("", ".constraints", ".matroids", ".objectives", ".plotting", ".problems"),
    *(".selection", ".sklearn", ".testing", ".theory"),
)


def parameters(function):
    return [str(p.replace(annotation=p.empty, default=p.empty)) for p in _parameters(function)]


def _parameters(function):
    return inspect.signature(function).parameters.values()


def signatures():
    listed = {}
    for package in (import_module(f"weaksub{name}") for name in PACKAGES):
        for name in package.__all__:
            exported = getattr(package, name)
            if not callable(exported):
                continue
            listed[f"{package.__name__}.{name}"] = parameters(exported)
            for method_name, method in inspect.getmembers(exported, inspect.isroutine):
                is_ours = (getattr(method, "__module__", None) or "").startswith("weaksub")
                if is_ours and not method_name.startswith("_"):
                    listed[f"{package.__name__}.{name}.{method_name}"] = parameters(method)
    return listed


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(names)}" for name, names in signatures().items()]
    print("{\n" + ",\n".join(lines) + "\n}")
