"""The names of the judges, which are the ways in which a simulation tells that a frame fails."""

from typing import Literal

JudgeName = Literal["decoder", "condition", "region"]
JUDGES: tuple[JudgeName, ...] = ("decoder", "condition", "region")  # the most faithful first
