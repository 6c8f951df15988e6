"""Uniaxial creep tests, and the constants that they give."""
