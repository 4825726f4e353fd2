"""The variables of the linear models. `solver.rules` adds each rule's rows to them."""
