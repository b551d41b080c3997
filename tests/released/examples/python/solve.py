"""An ordinary PySCIPOpt program with one added line. Usage: solve.py MODEL"""

import sys

import pyscipopt

import scip_pci

model = pyscipopt.Model()
scip_pci.include(model, preset="auto")  # the added line
model.hideOutput()
model.readProblem(sys.argv[1])
model.optimize()

print(f"objective {model.getObjVal():g}, {scip_pci.statistics(model).applied} cuts applied")
