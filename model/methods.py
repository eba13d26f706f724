"""The names of the methods by which a frame error rate is calculated."""

from typing import Literal, get_args

MethodName = Literal["tight", "joint", "first-order", "exact", "upper", "lower", "union"]
METHODS: tuple[MethodName, ...] = get_args(MethodName)
