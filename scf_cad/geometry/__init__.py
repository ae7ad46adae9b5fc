"""The shaft as numbers: its profile, its cuts, and the notches found on them."""
