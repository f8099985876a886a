"""The layout of a results folder."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from .sides import Side

_LONGEST_STEM = 200


@dataclass(frozen=True)
class ResultsFolder:
    root: Path

    @property
    def shader_cache(self) -> Path:
        return self.root / "shader-cache"

    def case_list(self, module: str) -> Path:
        return self.root / module / "cases.txt"

    def results(self, module: str, side: Side) -> Path:
        return self.root / module / f"{side.name}.jsonl"

    def log(self, module: str, side: Side, case: str) -> Path:
        stem = re.sub(r"[^A-Za-z0-9_.@-]", "_", case)[:_LONGEST_STEM]
        if stem != case:
            stem += "-" + hashlib.sha256(case.encode()).hexdigest()[:8]
        return self.root / module / f"{side.name}-logs" / f"{stem}.log"
