"""A certified JSR for every small pair of sign matrices and of binary matrices."""
