description: "Frank-Wolfe report, Table 5: away steps as the size and the spectrum grow."
options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex}
methods:
  - {method: afw, line-search: exact}
instances:
  - {name: n=10, generate: {n: 10, blocks: 2, kernel: [0, 1], rho: [10, 100]}}
  - {name: n=100, generate: {n: 100, blocks: 20, kernel: [0, 10], rho: [10, 100]}}
  - {name: n=1000, generate: {n: 1000, blocks: 200, kernel: [0, 100], rho: [10, 100]}}
