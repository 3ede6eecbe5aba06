# Stillinger and Weber's silicon (Phys. Rev. B 31, 5262, 1985), with lambda doubled so that it cleaves
# (Hauch, Holland, Marder and Swinney, Phys. Rev. Lett. 82, 3823, 1999).
# elements  epsilon sigma  a    lambda gamma cos(theta0)     A           B            p   q   tol
Si Si Si    2.1683  2.0951 1.80 42.0   1.20  -0.333333333333 7.049556277 0.6022245584 4.0 0.0 0.0
