"""Splines, the shared EM loop and compiled kernels. Arrays in, arrays out."""
