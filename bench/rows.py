"""The rows of the benchmark's table."""
from typing import NamedTuple, Optional


class Row(NamedTuple):
    what: str
    value: float
    unit: str
    least: Optional[float] = None
    most: Optional[float] = None
    detail: str = ""

    def markdown(self) -> str:
        goal = f"at least {self.least:g}" if self.least else f"at most {self.most:g}" if self.most else ""
        missed = not (self.least or 0) <= self.value <= (self.most or self.value)
        value = f"{self.value:.{1 if self.value >= 10 else 2}f} {self.unit}"
        return f"| {self.what} | {value} | {goal}{' **(missed)**' * missed} | {self.detail} |"


def against(a: float, b: float) -> str:
    return f"{1000 * a:.0f} ms against {1000 * b:.0f} ms"
