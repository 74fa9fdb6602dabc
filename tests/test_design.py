"""What the import rules cannot say about the source."""

import re
from collections import Counter

from support import ROOT


def test_a_class_name_has_one_meaning():
    sources = (path.read_text(encoding="utf-8") for path in (ROOT / "fflang").rglob("*.py"))
    names = Counter(name for source in sources for name in re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert len(names) > 100
    assert [name for name, count in names.items() if count > 1] == []
