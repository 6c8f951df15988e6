"""Low-cycle fatigue: loops, life, the critical cycle, strain-life and loop energy."""
