"""The catalog of public data: the files of each source, their addresses and their checksums.

A *source* is one public data set. A config refers to it by its key in `SOURCES`. docs/data.md
credits the authors of each.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class File:
    """A file that can be downloaded."""

    name: str
    """The file's name in the data folder, and in a mirror."""
    sha256: str
    """The checksum that a copy must have in order to be used."""
    addresses: tuple[str, ...] = ()
    """The public URLs of the file, in the order in which they are tried."""
    optional: bool = False
    """Whether an experiment can run without the file."""
    is_gzipped: bool = False
    """Whether it is published with ".gz" after its name. The checksum is of the unpacked file."""

    @property
    def names(self) -> list[str]:
        """The names that a copy may have."""
        return [self.name, f"{self.name}.gz"] if self.is_gzipped else [self.name]


@dataclass(frozen=True)
class Source:
    """A public data set."""

    files: tuple[File, ...]
    """The files that an experiment reads, in the order in which its problem expects them."""
    archive: File | None = None
    """A zip or tar file that holds all of `files`. It is tried before the single files."""


GITHUB = "https://raw.githubusercontent.com"
BUNNY_FILE_NAME = "BigBuckBunny_320x180.mp4"


def _memset_file(name: str, sha256: str, optional: bool = False) -> File:
    """Return the entry for one of MEMset's files, which all lie in the same folder on the web."""
    address = f"http://hollywood.mit.edu/burgelab/maxent/ssdata/MEMset/{name}"
    return File(name, sha256, (address,), optional)


# DNA sequences around human splice sites. A site is a donor ("5" in a file's name) or an acceptor
# ("3"). A decoy ("0") is a sequence that resembles a site but is none.
MEMSET = Source(
    files=(
        # True donors and decoy donors.
        _memset_file(
            name="train5_hs",
            sha256="08db53fe66f71a5d4710a56cfc55d9fd774fb191193c0f615d8ec543d7ea44c2",
        ),
        _memset_file(
            name="train0_5_hs",
            sha256="ef972c7fbedd77612eb079c521303b11ede5a49dde681d4725f97b78aeb018ab",
        ),
        # True acceptors and decoy acceptors.
        _memset_file(
            name="train3_hs",
            sha256="4e3e2539e9026b90e53a9964603b4b479ab4444651810f5cb3913d20cfbaeeaf",
        ),
        _memset_file(
            name="train0_3_hs",
            sha256="80e166ff133bcf4af0936cb7b1808a6d55abbfe4c6e525957a916ada797a5c4a",
        ),
        # The test files of donors and of acceptors. Only the held-out scores need them.
        _memset_file(
            name="testfile5_hs",
            sha256="cdb98262d9f02a352486d71dea82d68100b99ef41af3865703ed79d035cd413c",
            optional=True,
        ),
        _memset_file(
            name="testfile3_hs",
            sha256="31d59b41b733d2425f0de78a7ae0c0cf7ac127a37666f9bdaee604766cfe617c",
            optional=True,
        ),
    ),
    archive=File(
        name="MEMset.tar.gz",
        sha256="b3f049bbcdbe062fbc4b501ef7293a2708770cfadb940eb6384c8499a6747b75",
        addresses=(
            f"{GITHUB}/mkomod/p3/0669c5f88bc54306b9d65ee756ac9013bbed4f10"
            "/data/memset/MEMset.tar.gz",
        ),
    ),
)

# The animated film that the video experiment summarizes.
BIG_BUCK_BUNNY = Source(
    files=(
        File(
            name=BUNNY_FILE_NAME,
            sha256="f78f39603e6774907f2faafabf26a667f4a6fc31769ec304a8a8f7c62d280508",
            addresses=(f"https://storage.googleapis.com/exoplayer-test-media-0/{BUNNY_FILE_NAME}",),
        ),
    ),
    archive=File(
        name=f"{BUNNY_FILE_NAME}.zip",
        sha256="109e3ede8790bd633f374ca311d9cc61dce8d7f98f5b0797ca98199c9fbceedf",
        addresses=(
            f"https://download.blender.org/peach/bigbuckbunny_movies/{BUNNY_FILE_NAME}.zip",
        ),
    ),
)

# The photo whose classification the image experiment explains. It comes from LIME's tutorial.
DOGS = Source(
    files=(
        File(
            name="dogs.png",
            sha256="738f6324dc89897b2d48a63d8325a0e1594659f36ae64a1f8530a6a5491e11ba",
            addresses=(
                f"{GITHUB}/marcotcr/lime/fd7eb2e6f760619c29fca0187c07b82157601b32"
                "/doc/notebooks/data/dogs.png",
            ),
        ),
    ),
)


def _snap_file(name: str, sha256: str) -> File:
    """Return the entry for a file of the Stanford Network Analysis Project."""
    return File(name, sha256, (f"https://snap.stanford.edu/data/{name}.gz",), is_gzipped=True)


# Who wrote to whom at a research institute, and each person's department.
EMAIL_EU_CORE = Source(
    files=(
        _snap_file(
            name="email-Eu-core.txt",
            sha256="23e0ca0bce21a053025e78f7e9691ac9210ae806a0689bd5edff3c3bac572d4c",
        ),
        _snap_file(
            name="email-Eu-core-department-labels.txt",
            sha256="91a089f21ee35eb224066456fa5322c8ad57c0f07b2da7a58a3220c72b5d54b5",
        ),
    ),
)

SOURCES = {
    "memset": MEMSET,
    "big_buck_bunny": BIG_BUCK_BUNNY,
    "dogs": DOGS,
    "email_eu_core": EMAIL_EU_CORE,
}
