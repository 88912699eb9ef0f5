"""A supernodal sparse Cholesky factorisation on whole nodes, on LAPACK: L Lᵀ, or L S Lᵀ with signs S."""
