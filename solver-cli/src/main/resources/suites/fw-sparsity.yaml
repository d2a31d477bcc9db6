description: "Frank-Wolfe report, Table 6: away steps on sparse matrices."
options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex}
methods:
  - {method: afw, line-search: exact}
instances:
  - {generate: {n: 100, blocks: 20, kernel: 10, lambda-min: [5, 0.1, 0.001], density: [1, 0.1, 0.01]}}
