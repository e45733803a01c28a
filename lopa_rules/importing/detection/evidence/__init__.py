"""Each kind of evidence for a column's role: pure functions that give weights, with their reasons."""
