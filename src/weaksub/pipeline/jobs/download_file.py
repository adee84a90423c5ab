"""Download one of the user's own inputs, which the config gives as a URL.

No checksum is known beforehand, unlike for a public source. provenance.json records the one found.
"""

from weaksub.pipeline.hidden_urls import reveal
from weaksub.pipeline.jobs.flags import Output
from weaksub.pipeline.sources.download import DownloadError, download_file


def main(url: str, file: Output) -> None:
    """Save the file, under its final name only once the transfer is complete.

    Parameters
    ----------
    url
        The address, with any secret in it hidden.
    file
        Where to save it.
    """
    partial = file.with_name(f"{file.name}.partial")
    try:
        download_file(reveal(url), partial, checksum=None)
        partial.replace(file)
    except DownloadError as error:
        raise ValueError(f"{url} could not be downloaded: {error}") from None
    finally:
        partial.unlink(missing_ok=True)
