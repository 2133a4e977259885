"""The adaptive large-neighbourhood search of Sáenz Alanís (2015, section 3.2) for flexible job shops."""
