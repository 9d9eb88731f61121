"""The delta model. It knows nothing of files, SQL or the project file."""

from .cells import Observations, Term, term_name
from .options import Options, Rule
from .standardize import Standardized, estimate, standardize

__all__ = ["Observations", "Options", "Rule", "Standardized", "Term", "estimate", "standardize", "term_name"]
