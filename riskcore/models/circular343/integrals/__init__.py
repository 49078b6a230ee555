"""The integrals of eq. 2: closed forms, quadrature rules and compiled kernels."""
