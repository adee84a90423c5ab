"""A pretrained neural network from the timm library, for the image and video problems.

`download` saves a network as one safetensors file, which holds its weights and, as metadata, its
*config*: timm's description of the architecture, the expected input and the classes. `Network`
loads that file, so only the download needs the internet.

A *label* is the number of one of the network's classes. A class's *description* is text that lists
its synonyms, such as "tabby, tabby cat". An ImageNet class also has a dictionary's *definition*.

The network's outputs must be classes. A single output is taken as a logit, and passed through a
sigmoid. A network with one input channel sees the images in grey, and one that has neither one nor
three channels is refused.

Importing this module imports PyTorch, which is slow and is an optional dependency.
"""

import hashlib
import json
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import timm
import torch
from huggingface_hub import hf_hub_download, try_to_load_from_cache
from safetensors import safe_open
from safetensors.torch import load_model, save_model
from timm.data.imagenet_info import ImageNetInfo, infer_imagenet_subset
from timm.models import _hub, parse_model_name

from weaksub.arrays import Floats, Indices
from weaksub.names import fold, suggest
from weaksub.objectives.classifier import Classifier, Pixels
from weaksub.secrets import without_secrets

# The embeddings of CLIP models have widths such as 512, 640 and 768. These two numbers tell such a
# width from the number of classes of a fine-tuned model, such as ImageNet's 1,000.
MIN_EMBEDDING_WIDTH = 256
EMBEDDING_WIDTH_DIVISOR = 64

# The shares of red, green and blue in a pixel's grey level, by the standard ITU-R BT.601.
GREY_WEIGHTS = (0.299, 0.587, 0.114)

# These environment variables hold the URLs through which a model is downloaded. Any letter case
# counts.
URL_VARIABLES = ("HF_ENDPOINT", "HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY")

# The revision on the hub of each model that our configs use, and the checksum of its weights there.
WEIGHTS_FILE = "model.safetensors"
PINNED = {
    "timm/resnet50.a1_in1k": (
        "767268603ca0cb0bfe326fa87277f19c419566ef",
        "773525d5821de224f8f30c33377b7a795d7863e08522698200d3217d3f2a41bb",
    ),
    "timm/resnet18.a1_in1k": (
        "491b427b45c94c7fb0e78b5474cc919aff584bbf",
        "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612",
    ),
}


def download(name: str, path: Path) -> None:
    """Fetch a pretrained model, and save its weights and its config in one file at `path`.

    `name` is a model in timm's registry, such as "resnet50.a1_in1k", or a location with one of
    timm's prefixes, such as "hf-hub:owner/model" or "local-dir:folder".
    """
    has_prefix = ":" in name
    if not has_prefix and not timm.is_model(name):
        raise ValueError(f"timm has no model '{name}'; {suggest(name, timm.list_pretrained())}")
    with _hub_errors_without_secrets(name):
        overlay = {} if has_prefix else _pinned_source(name)
        model = timm.create_model(name, pretrained=True, pretrained_cfg_overlay=overlay or None)
        model_arguments = _model_arguments(name)

    # The round trip copies the config, and turns into text any value that JSON cannot hold.
    config = json.loads(json.dumps(model.pretrained_cfg, default=str))
    if not config.get("label_names"):
        # ImageNet models come without descriptions of their classes, but timm has lists of those.
        imagenet_subset = infer_imagenet_subset(config)
        if imagenet_subset:
            config["label_names"] = ImageNetInfo(imagenet_subset).label_descriptions(detailed=False)
    config["model_args"] = model_arguments
    repository = config.get("hf_hub_id")
    if repository and "@" not in repository:
        cached = try_to_load_from_cache(repository, WEIGHTS_FILE)
        if isinstance(cached, str):  # It lies in a folder that is named after its revision.
            config["hf_hub_id"] = f"{repository}@{Path(cached).parent.name}"
    _check_channels(config, name)

    # The file gets its name only once it is complete, so an interruption leaves no broken model.
    partial_path = path.with_suffix(".partial")
    save_model(model, str(partial_path), metadata={"config": json.dumps(config)})
    partial_path.replace(path)


def revision_of(weights: Path) -> str | None:
    """Return where a saved network came from, as "owner/model@revision", if that is known."""
    with safe_open(weights, "pt") as file:
        source = json.loads(file.metadata()["config"]).get("hf_hub_id")
    return source if source and "@" in source else None


def _pinned_source(name: str) -> dict[str, str]:
    """Return timm's setting for a model's pinned revision, once its weights have been checked."""
    repository = getattr(timm.get_pretrained_cfg(name), "hf_hub_id", None)
    if repository not in PINNED:
        return {}
    revision, checksum = PINNED[repository]
    file = Path(hf_hub_download(repository, WEIGHTS_FILE, revision=revision))
    if hashlib.sha256(file.read_bytes()).hexdigest() != checksum:
        raise ValueError(f"{file} has the wrong checksum; delete it, and run again")
    return {"hf_hub_id": f"{repository}@{revision}"}


@contextmanager
def _hub_errors_without_secrets(name: str) -> Iterator[None]:
    """Turn any failure to get the named model into a ValueError that shows no password or token.

    The hub's client quotes URLs, and pieces of malformed ones, in its errors and in its log. So if
    one of those URLs holds a secret, the log is switched off and only the error's kind is given.
    """
    is_local = name.startswith("local-dir:")
    variables = [] if is_local else _variables_with_secrets()
    previous_log_limit = logging.root.manager.disable
    if variables:
        logging.disable()
    try:
        yield
    except Exception as error:  # timm and the hub's client raise errors of many types.
        cause = str(error)
        if variables:
            cause = (
                f"{_kind_of_error(error)}; its text is withheld, as it could show the secret in "
                f"{' or '.join(variables)}"
            )
        message = f"the model '{name}' could not be downloaded: {cause}"
        raise ValueError(without_secrets(message)) from None
    finally:
        logging.disable(previous_log_limit)


def _variables_with_secrets() -> list[str]:
    """Return the names of those URL_VARIABLES whose URL has a password, a token or a query."""
    return [
        variable
        for variable, url in sorted(os.environ.items())
        if variable.upper() in URL_VARIABLES and ("@" in url or "?" in url)
    ]


def _kind_of_error(error: BaseException) -> str:
    """Return the types of an error and of its causes, with the HTTP status of any that has one."""
    kind = type(error).__name__
    status = getattr(getattr(error, "response", None), "status_code", None)
    if status is not None:
        return f"{kind} (HTTP {status})"
    if error.__cause__ is not None:
        return f"{kind}, from {_kind_of_error(error.__cause__)}"
    return kind


def _channel_count(config: dict[str, Any]) -> int:
    """Return the number of channels in the images that a model takes."""
    # A model that was built with the argument `in_chans` keeps its architecture's `input_size`.
    usual_count, _height, _width = config["input_size"]
    return config.get("model_args", {}).get("in_chans", usual_count)


def _check_channels(config: dict[str, Any], name: str) -> None:
    """Raise a ValueError unless the named model takes grey or RGB images."""
    channel_count = _channel_count(config)
    if channel_count not in (1, 3):
        raise ValueError(
            f"the model '{name}' takes images of {channel_count} channels; "
            "only a model for 1 (grey) or 3 (RGB) can be used"
        )


def _model_arguments(name: str) -> dict[str, Any]:
    """Return the arguments, such as ``act_layer``, by which a model varies its architecture."""
    source, location = parse_model_name(name)
    if not source:  # A model in timm's registry uses its architecture as it is.
        return {}
    if source == "local-dir":
        _, _, arguments = _hub.load_model_config_from_path(location)
    else:
        _, _, arguments = _hub.load_model_config_from_hf(location)
    return arguments


def _class_descriptions(config: dict[str, Any]) -> list[str]:
    """Return a description of each class, or an empty list if the outputs are not classes."""
    output_count = config.get("num_classes") or 0
    descriptions = config.get("label_names") or {}

    # The image encoder of a CLIP model outputs an embedding, whose width timm calls `num_classes`.
    is_clip = "clip" in f"{config['architecture']} {config.get('tag')}"
    has_embedding_width = (
        output_count >= MIN_EMBEDDING_WIDTH and output_count % EMBEDDING_WIDTH_DIVISOR == 0
    )
    if is_clip and has_embedding_width and not descriptions:
        return []

    # The config holds either a list, or a dict whose keys are the labels as text.
    if not isinstance(descriptions, dict):
        descriptions = {str(label): text for label, text in enumerate(descriptions)}
    return [str(descriptions.get(str(label), f"class {label}")) for label in range(output_count)]


class Network:
    """A pretrained network that classifies images, or describes them by feature vectors.

    Its methods take a batch of 8-bit RGB images as an array of shape (images, height, width, 3).

    Parameters
    ----------
    weights : str
        The path of a file that `download` wrote.

    Attributes
    ----------
    model : torch.nn.Module
        The network itself, in evaluation mode.
    size : tuple of int
        The width and the height, in pixels, of the images that the network expects.
    labels : list of str
        The description of each class. It is empty if the network's outputs are not classes.
    sees_grey : bool
        Whether the network takes a single channel. The images are then converted to grey for it.
    """

    def __init__(self, weights: str) -> None:
        with safe_open(weights, "pt") as file:
            config = json.loads(file.metadata()["config"])
        _check_channels(config, config["architecture"])
        self.sees_grey = _channel_count(config) == 1
        # The number of threads decides the order of sums, and so the last digits of the outputs.
        torch.set_num_threads(1)

        arguments = {"num_classes": config["num_classes"]}
        arguments.update(config.pop("model_args", {}))
        self.model = timm.create_model(
            config["architecture"], pretrained_cfg_overlay=config, **arguments
        )
        load_model(self.model, weights)
        self.model.eval()
        self.model.to(memory_format=torch.channels_last)  # The layout in which images arrive.

        # The config gives each colour's mean and deviation for values from 0 to 1, not 0 to 255.
        self._pixel_mean = 255 * torch.tensor(config["mean"])
        self._pixel_std = 255 * torch.tensor(config["std"])
        if self.sees_grey:  # The config may still list the three colours of the architecture.
            self._pixel_mean = self._pixel_mean.mean()
            self._pixel_std = self._pixel_std.mean()
        _, height, width = config["input_size"]
        self.size: tuple[int, int] = (width, height)
        self.labels = _class_descriptions(config)
        self._imagenet_subset = infer_imagenet_subset(config)

    def predict(self, images: Pixels) -> Floats:
        """Return the probability of each class, with one row for each image."""
        with torch.inference_mode():
            logits = self.model(self._as_input(images)).double()
            if logits.shape[1] > 1:
                return logits.softmax(dim=1).numpy()
            # A single output is the log-odds of a binary classifier.
            return logits.sigmoid().numpy()

    def embed(self, images: Pixels) -> Floats:
        """Return the pooled features that enter the last layer, with one row for each image."""
        model: Any = self.model  # timm's models have methods that torch.nn.Module does not declare.
        with torch.inference_mode():
            feature_maps = model.forward_features(self._as_input(images))
            return model.forward_head(feature_maps, pre_logits=True).numpy()

    def _as_input(self, images: Pixels) -> torch.Tensor:
        """Return the images standardized, with PyTorch's axes: (images, channels, y, x)."""
        pixels = torch.from_numpy(images)
        if self.sees_grey:
            pixels = (pixels * torch.tensor(GREY_WEIGHTS)).sum(dim=-1, keepdim=True)
        standardized = (pixels - self._pixel_mean) / self._pixel_std
        return standardized.permute(0, 3, 1, 2)

    def name(self, label: int) -> str:
        """Return a short name for a class: the first synonym in its description.

        If another class has the same short name, the label is added, as in "crane (134)".
        """
        short_names = [description.split(",")[0] for description in self.labels]
        name = short_names[label]
        if short_names.count(name) > 1:
            return f"{name} ({label})"
        return name

    def find_label(self, wanted: str) -> int:
        """Return the label of the class that the user gave by number, description or synonym.

        Raises a ValueError unless exactly one class matches. Letter case and stray spaces in a
        name are ignored.
        """
        if wanted.removeprefix("-").isdecimal():
            label = int(wanted)
            if not 0 <= label < len(self.labels):
                raise ValueError(f"label: {wanted} is not between 0 and {len(self.labels) - 1}")
            return label

        names_by_label = [[description, *description.split(", ")] for description in self.labels]
        matches = [
            label
            for label, names in enumerate(names_by_label)
            if any(fold(name) == fold(wanted) for name in names)
        ]
        if not matches:
            all_names = [name for names in names_by_label for name in names]
            advice = suggest(wanted, all_names)
            raise ValueError(f"label: the model has no class '{wanted}'; {advice}")
        if len(matches) > 1:
            descriptions = self._descriptions_with_definitions()
            options = "; ".join(f"{label} is “{descriptions[label]}”" for label in matches)
            raise ValueError(
                f"label: '{wanted}' names several classes, so give a number: {options}"
            )
        return matches[0]

    def _descriptions_with_definitions(self) -> list[str]:
        """Return each class's description, followed by its definition if it is ImageNet's."""
        if self._imagenet_subset:
            imagenet = ImageNetInfo(self._imagenet_subset)
            # timm infers the subset from the number of classes, which may be a coincidence.
            if imagenet.label_descriptions() == self.labels:
                return list(imagenet.label_descriptions(detailed=True))
        return self.labels


@cache
def load_network(weights: str) -> Network:
    """Return the network in the file at the path `weights`. A process loads each file only once."""
    return Network(weights)


def classifier(
    weights: str, image: Pixels, segments: Indices, label: int, hidden: int
) -> Classifier:
    """Return the image problem's objective: a class's probability when only some superpixels show.

    A saved instance cannot hold a network, so it holds a call of this function.

    Parameters
    ----------
    weights : str
        The path of the network's file.
    image : ndarray of shape (height, width, 3)
        The photo, at the network's input size.
    segments : ndarray of shape (height, width)
        The number of the superpixel to which each pixel belongs.
    label : int
        The class whose probability is the value.
    hidden : int
        The grey level, from 0 to 255, that replaces the superpixels that are not shown.
    """
    network = load_network(weights)
    return Classifier(network.predict, image, segments, label, hidden)
