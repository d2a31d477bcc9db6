description: "Frank-Wolfe report, Tables 1 to 4 and Figures 1 to 5: where away steps are needed."
options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex}
methods:
  - {method: fw, line-search: exact}
  - {method: afw, line-search: exact}
instances:
  - {name: definite inside, generate: {n: 100, blocks: 20, beta: 0, kernel: 0, rho: 2}, tol: 1e-7}
  - {name: definite boundary, generate: {n: 100, blocks: 20, beta: 0.5, kernel: 0, rho: 2}, max-iterations: 2000}
  - {name: singular inside, generate: {n: 100, blocks: 20, beta: 0, kernel: 10, rho: 2}, max-iterations: 10000}
  - {name: singular boundary, generate: {n: 100, blocks: 10, beta: 0.5, kernel: 10, rho: 2}, max-iterations: 2000}
