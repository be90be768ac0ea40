"""Lengths as they are typed, with or without a unit: 50, 50mm or 1/2in."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from malfatti.errors import InputError
from malfatti.readers import numerals, units
from malfatti.support.exact import to_fraction


class Length(NamedTuple):
    digits: str
    unit: str | None

    @classmethod
    def parse(cls, word: str) -> "Length | None":
        """None if it is no length. A comma is never a decimal mark here, since it joins a list."""
        digits, unit = numerals.split_unit(word.strip())
        if numerals.has_diameter_sign(word.strip()) or not numerals.NUMBER.fullmatch(digits):
            return None
        return cls(digits, unit)

    def to(self, unit: str | None) -> float:
        """Rounded once, so that 12in is the same float as 304.8mm."""
        number = numerals.to_float(self.digits, 1)
        if self.unit in (None, unit) or unit is None or not 0 < abs(number) < 1e290:
            return number
        assert self.unit is not None
        return float(Fraction(to_fraction(self.digits)) * units.factor(self.unit, unit))


def in_shared_unit(lengths: Sequence[Length], *, is_container: bool = False) -> list[float]:
    """In the unit of the container, or else in the first that they name."""
    named = list(dict.fromkeys(each.unit for each in lengths if each.unit))
    if not named:
        return [each.to(None) for each in lengths]
    unit = units.of_container() or named[0]
    if named != [unit] and not all(each.unit for each in lengths):
        raise InputError("only some of its numbers have a unit; give each its own")
    units.agree_on(unit, is_containers=is_container)
    return [each.to(unit) for each in lengths]
