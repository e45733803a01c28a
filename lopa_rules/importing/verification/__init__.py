"""Whether a reading is sure or in doubt. It knows nothing of how the reading was chosen."""
