class LinearConstraint:
    pass
