"""scf_cad."""
