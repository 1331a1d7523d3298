"""Finding all the damage in a rule set, and saving the rest (spec/errors.md section 10)."""

from packedfmt.tools.damage.report import Damage, Report
from packedfmt.tools.damage.saving import find_damage, salvage

__all__ = ["Damage", "Report", "find_damage", "salvage"]
