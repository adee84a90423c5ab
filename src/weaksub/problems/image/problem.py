"""The superpixels that explain how a network classifies a photo (section 3.4 of the paper).

The photo is cut into *superpixels*, which are connected regions of similar colour. The algorithms
choose a set of superpixels, up to a given number. The value of a set is the probability that a
pretrained classifier gives to one class, the *explained class*, when it sees only that set's
superpixels and the others are painted grey. So a set of high value shows which parts of the photo
make the network see that class. Users name the explained class in the setting ``label``.

The photo is a file of the user's, or a *sample* that an installed package ships, or the *public
photo* of a dog and a cat. The pipeline downloads that one from the address that
`weaksub.pipeline.sources.catalog` lists under "dogs". If it cannot, it supplies another photo as a
*stand-in*, and marks the results as such.
"""

from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from weaksub.matroids.uniform import Uniform
from weaksub.problems.base import Inputs, OneFileProblem
from weaksub.problems.declarations import Declarations, Picture
from weaksub.problems.image.samples import check_sample_exists, is_sample, sample_path
from weaksub.problems.instance import Instance, Recipe
from weaksub.problems.settings import Location, Real, Text, Whole

if TYPE_CHECKING:
    import PIL.Image

PUBLIC_SOURCE = "dogs"
# The public file has white bars above and below the photo, which lies between these rows of pixels.
PUBLIC_PHOTO_TOP = 75
PUBLIC_PHOTO_BOTTOM = 374

TOP_CLASS_COUNT = 5  # The figure lists this many of the likeliest classes.

# The paper has two figures of this experiment.
PAPER_FIGURE_OF_SUPERPIXELS = "7"  # It shows the superpixels that each algorithm chose.
PAPER_FIGURE_OF_CURVES = "8"  # It shows the probability against the number of superpixels chosen.


class Image(OneFileProblem):
    """The choice of the superpixels of a photo that make a neural network see a class in it.

    The parameters are the fields below, each of which has a description.

    Examples
    --------
    >>> from weaksub.problems.image import Image
    >>> problem = Image(source="photos/cat.jpg", label="tabby", select=5)
    >>> problem.own_files(), problem.network()
    (['photos/cat.jpg'], 'resnet50.a1_in1k')
    """

    public = PUBLIC_SOURCE
    steps = "superpixels chosen"
    caption = (
        "The photo is cut into patches, called superpixels, and each algorithm chooses those that "
        "best explain the label that a neural network gives it. The curves show the network's "
        "probability for that label when it sees only the patches chosen so far."
    )
    pictures = (
        Picture(
            "superpixels",
            "weaksub.problems.image.figure",
            "The panels show the photo, the five labels that the network finds likeliest, and the "
            "patches (superpixels) that each algorithm chose to explain the label. A randomized "
            "algorithm shows its median run. A yellow outline marks a few of the chosen patches "
            "that alone give 95% of the whole set's probability.",
            paper=PAPER_FIGURE_OF_SUPERPIXELS,
            before_curves=True,
        ),
    )
    # Where superpixels tie for greedy's next choice, greedy is run again to try the alternatives.
    # Those runs may evaluate about this many sets, which is fewer than for other problems, since
    # each evaluation is a pass through the network.
    tie_queries = 1000
    declarations = Declarations(
        title="Explaining an image classifier",
        claims="weaksub.problems.image.claims:CLAIMS",
        resources="weaksub.problems.image.resources:estimate",
        algorithms={"lime": "weaksub.problems.image.lime:lime"},
    )

    source: Location = Field(
        default=PUBLIC_SOURCE,
        description="The photo is the public `dogs`, or the file at this path, or a sample that a "
        "package ships, such as `skimage:coffee` or `sklearn:china`.",
    )
    model: Text = Field(
        default="resnet50.a1_in1k",
        description="The network is the pretrained classifier that has this name in timm.",
    )
    label: Text | None = Field(
        default=None,
        description="The class with this name or number is explained. By default it is the class "
        "that the network finds likeliest.",
    )
    superpixels: Whole = Field(
        default=25,
        ge=2,
        le=1000,
        description="The photo is cut into exactly this many superpixels.",
    )
    select: Whole = Field(default=10, ge=1, description="This many superpixels are chosen.")
    compactness: Real = Field(
        default=10.0,
        gt=0,
        description="The SLIC algorithm cuts the photo with this compactness. A higher value gives "
        "squarer superpixels, and a lower one follows the colours more closely.",
    )
    hidden: Whole = Field(
        default=128,
        ge=0,
        le=255,
        description="The superpixels that are not chosen are painted in this grey level, from 0 "
        "(black) to 255 (white).",
    )

    @field_validator("source")
    @classmethod
    def _check_sample_exists(cls, source: str) -> str:
        """Refuse a source such as ``skimage:name`` if the package has no photo of that name."""
        if is_sample(source):
            check_sample_exists(source)
        return source

    @model_validator(mode="after")
    def _check_select_fits(self) -> Self:
        """Refuse to select more superpixels than there are."""
        if self.select > self.superpixels:
            raise ValueError(f"select is {self.select}, but superpixels is {self.superpixels}")
        return self

    def own_files(self) -> list[str]:
        """Return the path of the user's photo, or no path for the public photo or a sample."""
        if is_sample(self.source):
            return []
        return super().own_files()

    def dataset(self) -> str:
        """Return the photo's name. A sample keeps its package's name, as in ``skimage:coffee``."""
        if is_sample(self.source):
            return self.source
        return super().dataset()

    def network(self) -> str | None:
        """Return the name of the classifier, for the pipeline to download."""
        return self.model

    def paper_figure(self) -> str:
        """Return the number of the paper's figure of probability against superpixels chosen."""
        return PAPER_FIGURE_OF_CURVES

    def prepare(self, inputs: Inputs) -> Instance:
        """Read and classify the photo, and return the choice among its superpixels as an instance.

        The instance's extras are for the figure. ``aspect`` is the photo's height over its width,
        and ``top`` has the name and the probability of each of the likeliest classes.
        """
        # These import scikit-image and PyTorch, for which reading a config should not wait.
        from weaksub.problems.image.superpixels import segment
        from weaksub.problems.network import classifier, load_network

        photo = self._read_photo(inputs)
        pretrained = load_network(str(inputs.weights))
        class_descriptions = pretrained.labels
        if not class_descriptions:
            raise ValueError(
                f"the model '{self.model}' has no classifier: it gives a vector of features, "
                "and not a probability for each class"
            )
        if pretrained.sees_grey:
            inputs.note(f"the model '{self.model}' takes one channel, so it saw the photo in grey")
        # The photo is squeezed to the network's input size, since cropping would hide a part of it.
        image = np.array(photo.resize(pretrained.size))

        # A class is identified by its index among the network's outputs.
        batch_of_one = image[np.newaxis]
        probabilities = pretrained.predict(batch_of_one)[0]
        top_indices = np.argsort(-probabilities, kind="stable")[:TOP_CLASS_COUNT].tolist()
        top_classes = [[pretrained.name(i), float(probabilities[i])] for i in top_indices]
        if self.label is None:
            explained_index = top_indices[0]
        else:
            explained_index = pretrained.find_label(self.label)

        superpixel_names = [f"superpixel {number}" for number in range(self.superpixels)]
        hidden_grey_level = self.hidden
        segments = segment(image, self.superpixels, self.compactness, inputs.note)
        return Instance(
            objective=Recipe.of(
                classifier,
                weights=inputs.weights,
                image=image,
                segments=segments,
                label=explained_index,
                hidden=hidden_grey_level,
            ),
            matroid=Recipe.of(Uniform, n=self.superpixels, k=self.select),
            labels=superpixel_names,
            measure=f"probability of “{pretrained.name(explained_index)}”",
            extras={"aspect": photo.height / photo.width, "top": top_classes},
        )

    def _read_photo(self, inputs: Inputs) -> "PIL.Image.Image":
        """Return the photo that ``source`` names. The public photo loses its white bars."""
        # The reader imports Pillow, which reading a config does not need.
        from weaksub.problems.image.reader import read_photo

        path = sample_path(self.source) if is_sample(self.source) else inputs.files[0]
        photo = read_photo(path, inputs.note)
        # A stand-in has no bars.
        if self.source == PUBLIC_SOURCE and not inputs.stand_in:
            return photo.crop((0, PUBLIC_PHOTO_TOP, photo.width, PUBLIC_PHOTO_BOTTOM))
        return photo

    def evaluate(self, instance: Instance, selected: list[int]) -> dict[str, float]:
        """Return, as ``deletion``, the explained class's probability with `selected` painted grey.

        The lower it is, the more the network depended on those superpixels.
        """
        probability_when_showing = instance.objective.build()
        not_selected = set(range(self.superpixels)) - set(selected)
        return {"deletion": probability_when_showing(not_selected)}
