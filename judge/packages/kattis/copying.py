"""Where `Copier` was first."""

from judge.packages.copying import Copier

__all__ = ["Copier"]
