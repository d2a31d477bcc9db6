description: "Frank-Wolfe report, Table 7: the number of blocks, and where the solution lies."
options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex}
methods:
  - {method: afw, line-search: exact}
instances:
  - {name: qp blocks=1, generate: {n: 100, blocks: 1, beta: [0, 1]}}
  - {generate: {n: 100, blocks: [10, 36, 50], beta: [0, 0.5, 1]}}
