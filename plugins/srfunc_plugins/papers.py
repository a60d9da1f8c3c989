"""The papers behind the functionals and interactions."""

from srfunc import Citation

SAVIN_1996 = Citation("Savin", "in Recent Developments of Modern Density Functional Theory", page="327", year=1996)
TSF04 = Citation("Toulouse, Savin, Flad", "Int. J. Quantum Chem.", 100, "1047", 2004, "10.1002/qua.20259")
TCS05 = Citation("Toulouse, Colonna, Savin", "J. Chem. Phys.", 122, "014110", 2005, "10.1063/1.1824896")
PMGB06 = Citation(
    "Paziani, Moroni, Gori-Giorgi, Bachelet", "Phys. Rev. B", 73, "155111", 2006, "10.1103/PhysRevB.73.155111"
)
GWS05 = Citation("Goll, Werner, Stoll", "Phys. Chem. Chem. Phys.", 7, "3917", 2005, "10.1039/B509242F")
VWN80 = Citation("Vosko, Wilk, Nusair", "Can. J. Phys.", 58, "1200", 1980, "10.1139/p80-159")
PW92 = Citation("Perdew, Wang", "Phys. Rev. B", 45, "13244", 1992, "10.1103/PhysRevB.45.13244")
SF95 = Citation("Savin, Flad", "Int. J. Quantum Chem.", 56, "327", 1995, "10.1002/qua.560560417")
