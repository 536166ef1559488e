"""The command line that run_all.py and `cflp reproduce` share."""

import argparse
import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from cflp._support.machine import HOME, IN_CHECKOUT
from cflp.runner import kernel, notebooks
from cflp.runner.notebooks import Parameters, Source


def _positive(typed: str) -> int:
    if not typed.isdecimal() or not int(typed):
        raise argparse.ArgumentTypeError(f"{typed!r} is not a positive whole number")
    return int(typed)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="*", metavar="NOTEBOOK", help="names or prefixes (default: all)")
    add("--list", action="store_true", help="list the notebooks and their parameters")
    add(
        "-p", dest="pairs", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"),
        help="set a parameter; results go to build/scratch",
    )  # fmt: skip
    add("--quick", action="store_true", help="use small sweeps; results go to build/scratch")
    add("--jobs", type=_positive, metavar="N", help="notebooks at once (default: cores, at most 8)")
    add("--output", type=Path, metavar="DIR", help="write everything under this folder")
    add("--timeout", type=_positive, default=900, metavar="S", help="seconds for each notebook")
    add("--check", action="store_true", help="recompute and compare with the committed results")
    add("--accept", action="store_true", help="record verdicts that differ from the recorded ones")
    add("--with-proofs", action="store_true", help="also recheck the proofs, which needs Coq")


def _check_writable(folder: Path) -> None:
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        fault = "read-only" if existing.is_dir() else "not a folder"
        raise ValueError(f"{existing} is {fault}: name a folder for the results with --output DIR")


def plan(args: argparse.Namespace) -> tuple[list[Source], dict[str, Parameters]]:
    """The notebooks to run and their parameters, or a ValueError for a mistake in the arguments."""
    if (args.check or args.accept) and (args.quick or args.pairs):
        raise ValueError("--check and --accept need the default parameters: drop --quick and -p")
    if args.check and args.accept:
        raise ValueError("--check changes nothing, so it cannot go with --accept")
    if not args.list and (args.output or IN_CHECKOUT):
        _check_writable((args.output or HOME).absolute())
    sources = notebooks.select(notebooks.find(HOME / "notebooks"), args.names)
    return sources, notebooks.parameters(sources, args.pairs, args.quick)


def run(args: argparse.Namespace) -> int:
    """List or run the notebooks, and return the exit status."""
    sources, parameters = plan(args)
    if args.list:
        for source in sources:
            values = (f"{name}={value!r}" for name, value in parameters[source.name].items())
            print(source.name, source.title, ", ".join(values), sep="\n    ")
        return 0

    kernel.skip_address_grammar()
    from cflp.runner.job import reproduce

    # These then clean up as Ctrl-C does, unless nohup ignores them. Windows has no SIGHUP.
    for stop in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)
    return reproduce(sources, parameters, args)


def guarded(command: Callable[[argparse.Namespace], int], args: argparse.Namespace) -> int:
    """Run a command, and turn bad input, a failed write or Ctrl-C into one line and a status."""
    if hasattr(sys.stdout, "reconfigure"):  # A pipe on Windows cannot carry every letter.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return command(args)
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nInterrupted. Earlier results are untouched.", file=sys.stderr)
        return 130
