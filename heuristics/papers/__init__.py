"""The source papers' own methods. docs/variants/ says where each departs from its text."""
