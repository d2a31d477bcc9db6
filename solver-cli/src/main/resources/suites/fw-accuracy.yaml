description: "Frank-Wolfe report, Figure 6: the objective that the same gap gives, with and without away steps."
options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex, tol: 1e-7, time-limit: 10}
methods:
  - {method: fw, line-search: exact}
  - {method: afw, line-search: exact}
  - {method: auto, tol: 1e-12}
seeds: [1, 2, 3, 4]
instances:
  - {generate: {n: 100, blocks: 20, beta: 0, kernel: 0, rho: 2}}
