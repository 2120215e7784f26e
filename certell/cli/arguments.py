"""The command's grammar and its help."""

import argparse
import math
import sys
from collections.abc import Sequence

import certell

_FAMILY = (
    "a JSON, MATLAB, Julia, Mathematica, .mat, .npy, .npz or CSV file; several files or a folder; "
    "- for standard input; the matrices themselves in quotes; or a name from `certell gallery`"
)
# Each command's purpose, and its examples.
COMMANDS = {
    "jsr": (
        "prove the joint spectral radius of a family, or bounds for it",
        "certell jsr golden-pair -o proof.json",
        "certell jsr '{[1 1; 0 1], [1 0; 1 1]/2}' --time-limit 10 --json",
    ),
    "stable": (
        "prove whether the joint spectral radius is below, at or above 1",
        "certell stable '{[0.6 0; 0.2 0.6], [0.6 -0.6; 0 -0.2]}'",
    ),
    "contains": (
        "prove whether an ellipse lies in an elliptic polytope",
        'certell contains \'{"ellipse": {"a": [1, 0], "b": [0, 1]}, '
        '"polytope": [{"a": [2, 0], "b": [0, 1]}]}\'',
    ),
    "verify": (
        "check a certificate, without trusting the search that wrote it",
        "certell verify proof.json --against golden-pair",
        "certell verify proof.json --explain --latex",
    ),
    "batch": (
        "certify many families on all cores or on a Dask cluster; a rerun resumes",
        "certell batch families.jsonl -o results --time-limit 10",
    ),
    "gallery": (
        "list the published families, or print one as JSON",
        "certell gallery",
        "certell gallery gripenberg-13",
    ),
}


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The options. Raises SystemExit after printing help, the version or a usage error."""
    parser = argparse.ArgumentParser(
        prog="certell",
        description="Proofs about the joint spectral radius and elliptic polytopes.",
        epilog=_examples([COMMANDS["jsr"][1], COMMANDS["verify"][1], "certell jsr --help"])
        + "\n\nexit status: 0 for an answer, 1 for an invalid certificate, 2 for bad input",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"certell {certell.__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    commands = {}
    for name, (purpose, *examples) in COMMANDS.items():
        commands[name] = subparsers.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=_examples(examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        commands[name].add_argument("--json", action="store_true", help="print the result as JSON")
    _add_arguments(commands)
    options, extra = parser.parse_known_args(arguments)
    if options.command is None and not extra:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if extra:
        commands.get(options.command, parser).error(f"unrecognized arguments: {' '.join(extra)}")
    return options


def _examples(examples: Sequence[str]) -> str:
    return "examples:\n  " + "\n  ".join(examples)


def _add_arguments(commands: dict[str, argparse.ArgumentParser]) -> None:
    def add(names: str, *flags: str, **settings: object) -> None:
        for name in names.split():
            commands[name].add_argument(*flags, **settings)  # type: ignore[arg-type]

    add("jsr stable", "family", nargs="+", metavar="FILE", help=_FAMILY)
    add(
        "contains",
        "problem",
        metavar="FILE",
        help="JSON as in the example, or - for standard input",
    )
    add("verify", "certificate", metavar="CERT", help="a certificate, or - for standard input")
    add(
        "batch",
        "families",
        metavar="FILE",
        help="JSON Lines with one family a line, or a folder with one a file",
    )
    add("gallery", "name", nargs="?", metavar="NAME", help="the family to print")
    add(
        "jsr stable contains",
        "-o",
        "--output",
        metavar="CERT",
        help="save the certificate; gzipped if the name ends in .gz",
    )
    add(
        "batch",
        "-o",
        "--output",
        metavar="DIR",
        required=True,
        help="the folder for results.jsonl and the certificates",
    )
    for names, default in (("jsr stable contains", 60), ("batch", 10)):
        add(
            names,
            "--time-limit",
            type=_positive,
            default=default,
            metavar="S",
            help="seconds for a problem; then the best bounds are given (default %(default)s)",
        )
    add(
        "jsr batch",
        "--tolerance",
        type=_positive,
        metavar="T",
        help="stop once the bounds are this close, relatively",
    )
    add(
        "contains",
        "--tolerance",
        type=_positive,
        metavar="T",
        help="go on until the bounds for the norm are this close, relatively",
    )
    add(
        "contains",
        "--method",
        default="auto",
        metavar="M",
        help="the method of proof (default %(default)s)",
    )
    add(
        "jsr stable contains", "--plot", metavar="FILE", help="save a picture as .png, .svg or .pdf"
    )
    add(
        "verify",
        "--against",
        nargs="+",
        metavar="FILE",
        help="also check that the certificate is about this family or problem",
    )
    add(
        "verify",
        "--explain",
        nargs="?",
        const="text",
        choices=("text", "latex"),
        help="print the theorem and the steps checked",
    )
    add("verify", "--latex", action="store_true", help="the same as --explain latex")
    add(
        "batch", "--workers", type=_count, metavar="N", help="local processes (default: one a core)"
    )
    add("batch", "--scheduler", metavar="ADDRESS", help="run on this `dask scheduler` instead")
    for name in ("jsr", "stable", "verify", "batch"):
        _add_reading(commands[name])


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading matrices").add_argument
    add(
        "--rationalize",
        action="store_true",
        help="read floats such as 0.1 as the short fractions that they round",
    )
    add("--variables", metavar="A,B", help="take only these variables, in this order")
    add("--axis", type=int, choices=(0, 2), help="a 3-D array is m×d×d (0) or d×d×m (2)")
    add("--decimal", choices=("point", "comma"), help="the decimal mark in a table")


def _positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number < math.inf:
        raise argparse.ArgumentTypeError(f"{text[:30]!r} is not a positive number")
    return number


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 5 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text[:30]!r} is not a number of processes")
    return int(text)
