"""What a user installs is whole. Run with `pytest -m slow`."""

import os
import shutil
import subprocess

import pytest

from tests.harness import ROOT, published

pytestmark = pytest.mark.slow


def test_the_demo_runs_from_a_wheel_outside_the_checkout_with_no_network(tmp_path):
    def run(*arguments, **options):
        return subprocess.run(arguments, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True, **options).stdout

    run("uv", "build", "--wheel", "--out-dir", "dist", ROOT)
    (wheel,) = tmp_path.glob("dist/*.whl")
    run("uv", "venv", "venv")
    run("uv", "pip", "install", "--python", "venv", "--compile-bytecode", wheel)
    offline = ["unshare", "--map-root-user", "--net"]
    if not shutil.which("unshare") or subprocess.run([*offline, "true"], check=False).returncode:
        pytest.skip("the network cannot be taken away here")

    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
    output = run(*offline, "venv/bin/cuadre", "demo", "--home", "demo", env=environment)

    assert "3 differences" in output
    assert published(tmp_path / "demo", "select count(*) from settlement_days") == [(7,)]
    assert list(tmp_path.glob("demo/reports/*.html"))
