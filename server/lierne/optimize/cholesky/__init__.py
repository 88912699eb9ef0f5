"""A supernodal sparse Cholesky factorisation on whole nodes: L S Lᵀ, with signs S."""
