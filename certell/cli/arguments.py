"""The command's grammar and its help."""

import argparse
import math
import sys
from collections.abc import Callable, Sequence

import certell

Adder = Callable[..., object]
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
        _ARGUMENTS[name](commands[name].add_argument)
        commands[name].add_argument("--json", action="store_true", help="print the result as JSON")
    options, extra = parser.parse_known_args(arguments)
    if options.command is None and not extra:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if extra:
        commands.get(options.command, parser).error(f"unrecognized arguments: {' '.join(extra)}")
    return options


def _examples(examples: Sequence[str]) -> str:
    return "examples:\n  " + "\n  ".join(examples)


def _add_family(add: Adder) -> None:
    add("family", nargs="+", metavar="FILE", help=_FAMILY)
    _add_search(add)
    _add_reading(add)


def _add_jsr(add: Adder) -> None:
    _add_tolerance(add, "stop once the bounds are this close, relatively")
    _add_family(add)


def _add_contains(add: Adder) -> None:
    add("problem", metavar="FILE", help="JSON as in the example, or - for standard input")
    methods = "auto (the default), exact, corner-cutting, projection, complex-polytope, ..."
    add("--method", default="auto", metavar="M", help=methods)
    _add_tolerance(add, "go on until the bounds for the norm are this close, relatively")
    _add_search(add)


def _add_verify(add: Adder) -> None:
    add("certificate", metavar="CERT", help="a certificate, or - for standard input")
    against = "also check that it is about this family or problem; repeat for one file a matrix"
    add("--against", action="append", metavar="FILE", help=against)
    add("--explain", action="store_true", help="print the theorem and the steps checked")
    add("--latex", action="store_true", help="print them as LaTeX")
    _add_reading(add)


def _add_batch(add: Adder) -> None:
    add("families", metavar="FILE", help="JSON Lines with one family a line, or a folder of files")
    add("-o", "--output", metavar="DIR", required=True, help="the folder for results and proofs")
    add("--workers", type=_count, metavar="N", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this `dask scheduler` instead")
    _add_time_limit(add, 10)
    _add_tolerance(add, "stop each search once its bounds are this close, relatively")
    _add_reading(add)


def _add_gallery(add: Adder) -> None:
    add("name", nargs="?", metavar="NAME", help="the family to print")


def _add_search(add: Adder) -> None:
    _add_time_limit(add, 60)
    add("-o", "--output", metavar="CERT", help="save the certificate; gzipped if named .gz")
    add("--plot", metavar="FILE", help="save a picture as .png, .svg or .pdf")


def _add_time_limit(add: Adder, default: float) -> None:
    text = "seconds for a problem; then the best bounds are given (default %(default)s)"
    add("--time-limit", type=_amount, default=default, metavar="S", help=text)


def _add_tolerance(add: Adder, text: str) -> None:
    add("--tolerance", type=_amount, metavar="T", help=text)


def _add_reading(add: Adder) -> None:
    add("--rationalize", action="store_true", help="read floats such as 0.1 as short fractions")
    add("--variables", metavar="A,B", help="take only these variables, in this order")
    add("--axis", type=int, choices=(0, 2), help="a 3-D array is m×d×d (0) or d×d×m (2)")
    add("--decimal", choices=("point", "comma"), help="the decimal mark in a table")


_ARGUMENTS = {
    "jsr": _add_jsr,
    "stable": _add_family,
    "contains": _add_contains,
    "verify": _add_verify,
    "batch": _add_batch,
    "gallery": _add_gallery,
}


def _amount(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 <= number < math.inf:
        raise argparse.ArgumentTypeError(f"{text[:30]!r} is not a finite number ≥ 0")
    return number


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 5 and int(text) > 0):
        raise argparse.ArgumentTypeError(f"{text[:30]!r} is not a number of processes")
    return int(text)
