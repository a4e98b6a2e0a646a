"""Where the subdevsim of this installation is."""

from pathlib import Path


def command_path() -> str:
    package = Path(__file__).resolve().parent
    way = (package / "command-path").read_text().rstrip("\n")
    return str((package / way).resolve())
