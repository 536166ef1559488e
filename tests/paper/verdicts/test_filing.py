"""A claim is filed once, and cannot lose its filing unnoticed."""

import ast
import json
import tomllib

import pytest
from literal import ROOT

import cflp
from cflp.notebook import Notebook
from cflp.paper.sweeps import Comparison, single
from cflp.paper.verdicts import coq_record, filing
from cflp.runner.coq_text import read_statements

HOLDS = single("n=3", Comparison(1, 1, "replay"))
ENTRIES = tomllib.loads(filing.FILE.read_text(encoding="utf-8"))


def claims_of(path):
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            for node in ast.walk(ast.parse("".join(cell["source"]))):
                if isinstance(node, ast.Call) and ast.unparse(node.func) == "book.verdict":
                    yield node.args[0].value


def test_the_notebooks_make_each_filed_claim_once_and_no_other():
    made = [claim for path in (ROOT / "notebooks").glob("*.ipynb") for claim in claims_of(path)]
    assert sorted(made) == sorted(ENTRIES)


def test_every_cited_name_is_a_coq_statement():
    files = coq_record.FOLDER.glob("*Statements.v")
    stated = {name for f in files for name in read_statements(f.read_text(encoding="utf-8"))[0]}
    cited = [entry.get(key, []) for entry in ENTRIES.values() for key in ("proved", "refuted_by")]
    names = {name for each in cited for name in ([each] if isinstance(each, str) else each)}
    assert "theorem_1" in names and names - stated == set()


def filed_as(claim, filed=True, **keywords):
    book = Notebook(None, False, filed=filed)
    book.verdict(claim, "It is 1.", HOLDS, **keywords)
    found = book.findings[claim]
    return found["where"], found["coq"] and found["coq"]["proved"]


def test_the_file_applies_only_to_a_notebook_that_asks_and_a_call_that_files_nothing_itself():
    assert filed_as("Theorem 1") == ("Section 2.1, Theorem 1", ["theorem_1"])
    assert filed_as("Theorem 1", filed=False) == (None, None)
    assert filed_as("Theorem 1", where="Elsewhere") == ("Elsewhere", None)


def test_a_misspelt_claim_is_an_error():
    with pytest.raises(ValueError, match=r"Did you mean 'Theorem 5 \(ranks\)'"):
        filed_as("Theorem 5 (rank)")


@pytest.mark.parametrize("line", ['prooved = "theorem_1"', 'importance = "huge"'])
def test_a_bad_entry_is_named(tmp_path, line):
    (tmp_path / "filing.toml").write_text(f'["A claim"]\n{line}\n')
    with pytest.raises(ValueError, match=f"entry 'A claim'.*{line.split()[0]}"):
        filing.look_up("A claim", tmp_path / "filing.toml")


def test_a_falsy_result_gives_its_witness():
    unstable = cflp.is_stable(cflp.Percentile([0.25, 0.75]), 5, [2, 2])
    book, fails = Notebook(None, False), single("n=5", Comparison("ES", "not ES", "replay"))
    book.verdict("Quartiles", "They are ES.", fails, witness=unstable, note="quartiles")
    found = book.findings["Quartiles"]
    assert [game["welfare"] for game in found["counterexample"]["games"]] == ["7/2", "37/10"]
    assert len(found["pictures"]) == 1
