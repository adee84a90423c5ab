"""The addresses and checksums of the public data."""

from dataclasses import dataclass


@dataclass(frozen=True)
class File:
    name: str
    sha256: str
    addresses: tuple[str, ...] = ()
    optional: bool = False
    """Whether the experiment can do without it."""


@dataclass(frozen=True)
class Source:
    files: tuple[File, ...]
    archive: File | None = None
    """Holds all the files, and is tried before them."""


def _memset(name: str, sha256: str) -> File:
    address = f"http://hollywood.mit.edu/burgelab/maxent/ssdata/MEMset/{name}"
    return File(name, sha256, (address,), optional=name.startswith("test"))


GITHUB = "https://raw.githubusercontent.com"
BUNNY = "BigBuckBunny_320x180.mp4"

SOURCES = {
    "memset": Source(
        (  # true and decoy donors, true and decoy acceptors, and each site's test file
            _memset(
                "train5_hs", "08db53fe66f71a5d4710a56cfc55d9fd774fb191193c0f615d8ec543d7ea44c2"
            ),
            _memset(
                "train0_5_hs", "ef972c7fbedd77612eb079c521303b11ede5a49dde681d4725f97b78aeb018ab"
            ),
            _memset(
                "train3_hs", "4e3e2539e9026b90e53a9964603b4b479ab4444651810f5cb3913d20cfbaeeaf"
            ),
            _memset(
                "train0_3_hs", "80e166ff133bcf4af0936cb7b1808a6d55abbfe4c6e525957a916ada797a5c4a"
            ),
            _memset(
                "testfile5_hs", "cdb98262d9f02a352486d71dea82d68100b99ef41af3865703ed79d035cd413c"
            ),
            _memset(
                "testfile3_hs", "31d59b41b733d2425f0de78a7ae0c0cf7ac127a37666f9bdaee604766cfe617c"
            ),
        ),
        File(
            "MEMset.tar.gz",
            "b3f049bbcdbe062fbc4b501ef7293a2708770cfadb940eb6384c8499a6747b75",
            (
                f"{GITHUB}/mkomod/p3/0669c5f88bc54306b9d65ee756ac9013bbed4f10"
                "/data/memset/MEMset.tar.gz",
            ),
        ),
    ),
    "big_buck_bunny": Source(
        (
            File(
                BUNNY,
                "f78f39603e6774907f2faafabf26a667f4a6fc31769ec304a8a8f7c62d280508",
                (f"https://storage.googleapis.com/exoplayer-test-media-0/{BUNNY}",),
            ),
        ),
        File(
            f"{BUNNY}.zip",
            "109e3ede8790bd633f374ca311d9cc61dce8d7f98f5b0797ca98199c9fbceedf",
            (f"https://download.blender.org/peach/bigbuckbunny_movies/{BUNNY}.zip",),
        ),
    ),
    "dogs": Source(
        (
            File(
                "dogs.png",
                "738f6324dc89897b2d48a63d8325a0e1594659f36ae64a1f8530a6a5491e11ba",
                (
                    f"{GITHUB}/marcotcr/lime/fd7eb2e6f760619c29fca0187c07b82157601b32"
                    "/doc/notebooks/data/dogs.png",
                ),
            ),
        ),
    ),
}
