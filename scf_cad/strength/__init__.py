"""Materials, fatigue limits, statics, safety factors and cracks."""
