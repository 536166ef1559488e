"""The main job: run the notebooks in a scratch folder, then publish or compare what they made."""

import argparse
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cflp.files import write_all
from cflp.paper import record
from cflp.runner import compare, site
from cflp.runner.notebooks import HOME, IN_CHECKOUT, Source, reading_order
from cflp.runner.processes import Run, run_notebooks


@dataclass(frozen=True)
class Destination:
    figures: Path
    page: Path
    executed: Path
    site: Path
    #: The notebooks that the findings page links to.
    links: str


DEFAULT = Destination(
    figures=HOME / "figures",
    page=HOME / "docs" / "findings.md",
    executed=HOME / "build" / "executed",
    site=HOME / "build" / "site",
    links="../notebooks",
)
COMMITTED = DEFAULT.figures


def _destination(args: argparse.Namespace) -> Destination:
    aside = args.quick or args.pairs or args.check
    if args.check and not IN_CHECKOUT:
        raise ValueError("--check compares with the figures in a checkout: use run_all.py there")
    if not (args.output or IN_CHECKOUT):
        raise ValueError("name a folder for the results with --output DIR")
    if not (args.output or aside):
        return DEFAULT
    root = (args.output or HOME / "build" / ("check" if args.check else "scratch")).resolve()
    if (root / "figures").resolve() == COMMITTED.resolve() or root == COMMITTED.resolve():
        raise ValueError(f"--output {args.output} would write among the committed figures")
    return Destination(
        root / "figures", root / "findings.md", root / "executed", root / "site", "executed"
    )


def _findings(run: Run) -> list[record.Finding]:
    claims = json.loads(run.read(f"{run.outputs.name}/{record.CLAIMS_FILE}") or "[]")
    return [{**claim, "notebook": run.source.name} for claim in claims]


def _figures(runs: list[Run]) -> dict[str, bytes]:
    paths = [path for run in runs for path in sorted(run.outputs.iterdir()) if path.is_file()]
    return {path.name: path.read_bytes() for path in paths if path.name != record.CLAIMS_FILE}


def _publish(runs: list[Run], to: Destination, everything: bool) -> None:
    """Write the results of the notebooks that passed; those of the others stay as they were."""
    passed = [run for run in runs if not run.error]
    replaced = {run.source.name for run in passed}
    earlier = [] if everything else record.load(to.figures / "findings.json")
    findings = [f for f in earlier if f["notebook"] not in replaced]
    findings += [finding for run in passed for finding in _findings(run)]
    findings.sort(key=lambda finding: reading_order(finding["notebook"]))

    files = {to.figures / name: content for name, content in _figures(passed).items()}
    for run in runs:
        if executed := run.read("executed.ipynb"):
            files[to.executed / run.source.path.name] = executed.encode()
    if passed:
        files[to.figures / "findings.json"] = record.dump(findings)
        files[to.page] = record.page(findings, to.links)
        pages = [
            site.Page(
                run.source.name,
                run.source.title,
                run.parameters,
                _figures([run]),
                run.read("body.html"),
            )
            for run in passed
        ]
        files |= site.build(to.site, pages, findings, keep_earlier=not everything)
    write_all(files)


def _print_table(runs: list[Run]) -> None:
    width = max(len(run.source.name) for run in runs)
    print(f"{'notebook':{width}}  status  seconds  verdicts")
    for run in runs:
        status, verdicts = "FAILED" if run.error else "ok", record.summary(_findings(run))
        print(f"{run.source.name:{width}}  {status:6}  {run.seconds:7.1f}  {verdicts}")
    for run in runs:
        if run.error:
            print(f"\n{run.source.name} failed at {run.error}")


def _check(runs: list[Run], recorded: list[record.Finding], everything: bool) -> list[str]:
    passed = [run for run in runs if not run.error]
    names = {run.source.name for run in passed}
    relevant = [f for f in recorded if everything or f["notebook"] in names]
    found = compare.finding_differences(relevant, [f for run in passed for f in _findings(run)])
    found += compare.figure_differences(COMMITTED, _figures(passed), everything)
    page = DEFAULT.page
    if not page.exists() or page.read_bytes() != record.page(recorded, DEFAULT.links):
        found.append("docs/findings.md: not what findings.json gives")
    print("", *found, sep="\n")
    print(
        f"{len(found)} differences from the committed results (decimals within a relative "
        f"{compare.RELATIVE:g} or an absolute {compare.ABSOLUTE:g}; all else exactly)."
    )
    return found


def reproduce(
    sources: list[Source], parameters: dict[str, dict[str, Any]], args: argparse.Namespace
) -> int:
    """Return 0 if every notebook passed, every verdict is as recorded and nothing differs."""
    to, recorded = _destination(args), record.load(COMMITTED / "findings.json")
    record.load(to.figures / "findings.json")  # An unreadable record is refused before the work.
    to.executed.mkdir(parents=True, exist_ok=True)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with tempfile.TemporaryDirectory(prefix="cflp-") as folder:
        scratch = Path(folder)
        runs = [Run(s, parameters[s.name], scratch / str(i)) for i, s in enumerate(sources)]
        # The later notebooks take longest, so they start first.
        run_notebooks(runs[::-1], scratch, args.jobs or min(cores or 1, 8), args.timeout)
        if not (args.quick or args.pairs or args.accept or args.check):
            for run in (run for run in runs if not run.error):
                if changes := record.changed_verdicts(recorded, _findings(run), run.source.name):
                    run.error = f"its verdicts (--accept records them): {'; '.join(changes)}"
        _print_table(runs)
        failed = any(run.error for run in runs)
        everything = not (failed or args.names)
        _publish(runs, to, everything)
        differences = _check(runs, recorded, everything) if args.check else []
    if not all(run.error for run in runs):
        print(f"\nFigures:  {to.figures}\nFindings: {to.page}\nReport:   {to.site / 'index.html'}")
    return int(failed or bool(differences))
