"""Problems from files: one parser a format, and one interpretation of what they find."""

from lierne.formats.reading.files import Reading, read_problem
from lierne.formats.reading.overrides import Overrides

__all__ = ["Overrides", "Reading", "read_problem"]
