"""A session in a real editor."""

import json
import os
import subprocess
from pathlib import Path

from support import COMMAND, require

MODEL = """\ufeffparam mood = "😀😀"; param cap = (4, 5, 7)
var x̃₁, y
max profit: (1,2,3)*x1 + y
subject to
\twood: (if mood = "😀😀" then 2 else 1)*x̃₁ + y ≤ kap
""".replace("\n", "\r\n")


def test_a_session(tmp_path):
    (model := tmp_path / "plan.ffl").write_bytes(MODEL.encode())
    homes = {f"XDG_{name}_HOME": str(tmp_path) for name in ("CACHE", "STATE", "DATA", "CONFIG")}
    subprocess.run(
        [require("nvim"), "--headless", "--clean", "-n", model, "-S", Path(__file__).with_name("session.lua")],
        cwd=tmp_path,
        env=os.environ | homes | {"SERVER": json.dumps([*COMMAND, "lsp"])},
        stdin=subprocess.DEVNULL,
        timeout=180,
        check=True,
    )
    seen = json.loads((tmp_path / "seen.json").read_text(encoding="utf-8"))
    assert seen.get("failure") is None
    assert seen["marked"] == "kap"
    assert "kind: `triangular` (it is linked to a triangular number on line 3)" in seen["hover"]
    assert seen["references"] == 3
    assert seen["outline"] == ["mood", "cap", "x̃₁", "y", "profit", "wood"]
    assert {"cap", "x̃₁", "sqrt"} <= set(seen["offers"])
    assert seen["definition"] == "cap = (4, 5, 7)"
    assert model.read_bytes().decode() == MODEL.replace("x̃₁", "tables").replace("x1", "tables").replace("kap", "cap")
