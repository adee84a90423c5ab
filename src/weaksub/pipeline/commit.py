"""The commit of the project's code. The build reads this file too, so it imports nothing else."""

import subprocess
from pathlib import Path


def commit_of(root: Path) -> str | None:
    """A wheel carries it in a file. In a checkout, edited code adds "-dirty"."""
    if (root / "COMMIT").is_file():
        return (root / "COMMIT").read_text().strip() or None
    if not (root / ".git").exists():
        return None

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(root), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        edited = git("status", "--porcelain", "src", "workflow")
        return git("rev-parse", "HEAD") + ("-dirty" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        return None
