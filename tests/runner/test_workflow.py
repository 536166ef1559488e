"""The GitHub Actions workflow, as far as it can be checked without running it."""

import subprocess
import sys

import yaml
from literal import ROOT

WORKFLOW = ROOT / ".github" / "workflows" / "ci.yml"


def fits_schema(path):
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "github-workflows"]
    return subprocess.call([*check, path]) == 0


def test_the_workflow_fits_githubs_schema_and_a_misspelt_one_does_not(tmp_path):
    assert fits_schema(WORKFLOW)
    (misspelt := tmp_path / "ci.yml").write_text(WORKFLOW.read_text().replace("needs:", "need:"))
    assert not fits_schema(misspelt)


def test_only_the_job_that_publishes_from_main_may_write():
    workflow = yaml.safe_load(WORKFLOW.read_bytes())
    assert workflow["permissions"] == {"contents": "read"}
    (publisher,) = (job for job in workflow["jobs"].values() if "permissions" in job)
    assert publisher["permissions"] == {"pages": "write", "id-token": "write"}
    assert publisher["if"] == "github.ref == 'refs/heads/main'"
    assert not any("run" in step for step in publisher["steps"])
