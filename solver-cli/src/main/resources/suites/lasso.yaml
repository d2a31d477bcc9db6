description: "l1-ball paper, Table 1 and Figure 1: generated lasso problems."
reference: as-l1
methods:
  - {method: as-l1, stopping-rule: projected-gradient}
  - {method: nm-spg, tol: 0}
  - {method: afw, tol: 0}
  - auto
quick:
  options: {initial-point: random-vertex, max-iterations: 1000000000, time-limit: 6}
  seeds: [1, 2, 3]
  instances:
    - {problem: lasso, generate: {n: 2048}}
full:
  options: {initial-point: random-vertex, max-iterations: 1000000000, time-limit: 3600}
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  instances:
    - {problem: lasso, generate: {n: 32768}}
