"""From candidate tables to scored readings, and the best of them for each sheet."""
