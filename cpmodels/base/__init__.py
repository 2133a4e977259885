"""What every other part is built on: field types, dates, limits, errors and the clock."""
