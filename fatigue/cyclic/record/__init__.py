"""From a low-cycle fatigue file to its table of cycles."""
