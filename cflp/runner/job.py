"""The main job: run the notebooks in a scratch folder, then publish or compare what they made."""

import argparse
import tempfile
from pathlib import Path

from cflp._support.machine import HOME, IN_CHECKOUT, cores
from cflp.paper.verdicts import prose, record
from cflp.runner import compare, proof_audit, results
from cflp.runner.notebooks import Parameters, Source
from cflp.runner.processes import Run, run_notebooks
from cflp.runner.results import COMMITTED, Destination, Results


def _destination(args: argparse.Namespace) -> Destination:
    if args.check and not IN_CHECKOUT:
        raise ValueError("--check compares with the figures in a checkout: use run_all.py there")
    if not (args.output or IN_CHECKOUT):
        raise ValueError("name a folder for the results with --output DIR")
    if not (args.output or args.quick or args.pairs or args.check):
        return COMMITTED
    root = (args.output or HOME / "build" / ("check" if args.check else "scratch")).resolve()
    if COMMITTED.figures.resolve() in (root, (root / "figures").resolve()):
        raise ValueError(f"--output {args.output} would write among the committed figures")
    return Destination(root / "figures", root / "findings.md", root / "executed", root / "site")


def _objection(run: Run, recorded: list[record.Finding]) -> str:
    """Why the verdicts of a run with the default parameters cannot be published, if so."""
    made = Results.of_runs([run])
    if changes := record.changed_verdicts(recorded, made.findings, run.source.name):
        return f"its verdicts (--accept records them): {'; '.join(changes)}"
    drift = prose.disagreements(prose.read(run.source.path, run.source.title), made.findings)
    return f"its words: {'; '.join(drift)}" if drift else ""


def _print_table(runs: list[Run]) -> None:
    width = max(len(run.source.name) for run in runs)
    print(f"{'notebook':{width}}  status  seconds  verdicts")
    for run in runs:
        status = "FAILED" if run.error else "ok"
        verdicts = record.summary(Results.of_runs([run]).findings)
        print(f"{run.source.name:{width}}  {status:6}  {run.seconds:7.1f}  {verdicts}")
    for run in runs:
        if run.error:
            print(f"\n{run.source.name} failed at {run.error}")


def _check(passed: list[Run], committed: Results, complete: bool) -> list[str]:
    """Print and return each difference between what these runs made and what is committed."""
    computed = Results.of_runs(passed)
    names = {run.source.name for run in passed}
    recorded = [f for f in committed.findings if complete or f["notebook"] in names]
    found = compare.finding_differences(recorded, computed.findings)
    found += compare.figure_differences(COMMITTED.figures, results.saved_files(passed), complete)
    for name, words in computed.prose.items():
        if words != committed.prose.get(name):
            found.append(f"findings.json: not the words of {name}")
    old = {f.name: vars(f) for f in committed.figures if complete or f.notebook in names}
    found += compare.differences("captions.json", old, {f.name: vars(f) for f in computed.figures})
    for path, content in results.pages(*committed.texts(), COMMITTED).items():
        if not compare.has_text(path, content):
            found.append(f"{path.relative_to(HOME).as_posix()}: not what the records give")
    print("", *found, sep="\n")
    print(
        f"{len(found)} differences from the committed results (decimals within a relative "
        f"{compare.RELATIVE:g} or an absolute {compare.ABSOLUTE:g}; all else exactly)."
    )
    return found


def reproduce(
    sources: list[Source], parameters: dict[str, Parameters], args: argparse.Namespace
) -> int:
    """Return 0 if every notebook passed, every verdict is as recorded and nothing differs."""
    to, trial = _destination(args), bool(args.quick or args.pairs)
    # An unreadable record, or a malformed answer in a notebook, is refused before the work.
    committed = Results.load(COMMITTED.figures)
    Results.load(to.figures)
    for source in sources:
        prose.read(source.path, source.title)
    if args.with_proofs and (status := proof_audit.main()):
        return status
    to.executed.mkdir(parents=True, exist_ok=True)
    # On Windows, a kernel that has just been killed may still hold its folder.
    with tempfile.TemporaryDirectory(prefix="cflp-", ignore_cleanup_errors=True) as folder:
        scratch = Path(folder)
        runs = [Run(s, parameters[s.name], scratch / str(i)) for i, s in enumerate(sources)]
        # The later notebooks take longest, so they start first.
        run_notebooks(runs[::-1], scratch, args.jobs or cores(), args.timeout)
        binding = [] if args.accept or args.check else committed.findings
        for run in runs:
            if not (trial or run.error):
                run.error = _objection(run, binding)
        _print_table(runs)
        passed = [run for run in runs if not run.error]
        complete = passed == runs and not args.names
        results.publish(runs, to, complete, trial, rechecked=args.with_proofs)
        differences = _check(passed, committed, complete) if args.check else []
    if passed:
        print(f"\nFigures:  {to.figures}\nFindings: {to.note}\nReport:   {to.site / 'index.html'}")
    return 0 if passed == runs and not differences else 1
