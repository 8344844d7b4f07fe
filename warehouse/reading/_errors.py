"""Refusals that rest on what the numbers are, as opposed to a layout that the reader cannot make out."""

from warehouse.errors import FertempoError
from warehouse.reading.model import UnsuitedError


class OtherNumbersError(UnsuitedError):
    """The numbers are men's, one order's, both sexes', a subgroup's, projected, or contradicted by their total."""


class MisreadError(FertempoError):
    """What `read_source` raises for an `OtherNumbersError`: whoever loaded this file as it stands has misread it."""
