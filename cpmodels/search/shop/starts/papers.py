"""The source papers' own methods, and the problems that each was made for."""

from cpmodels.search.shop.starts import WarmStart

PAPER_STARTS: list[WarmStart] = []
