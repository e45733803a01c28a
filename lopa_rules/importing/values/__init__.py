"""From a cell to what it says: a quantity, a date, an answer, the concepts of a header."""
