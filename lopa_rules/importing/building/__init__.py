"""From tables and their roles to a study, with its criteria, registers, actions and cover."""
