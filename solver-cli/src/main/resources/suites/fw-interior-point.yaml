description: "Frank-Wolfe report, Tables 8 to 10: away steps against an interior-point method."
methods:
  - {method: ipm, tol: 1e-9}
  - {method: afw, line-search: exact}
  - auto
quick:
  options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex, time-limit: 5}
  instances:
    - {name: n=100 blocks=1, generate: {n: 100, blocks: 1, beta: [0, 1]}}
    - {name: n=100, generate: {n: 100, blocks: [10, 36, 50], beta: [0, 0.5, 1]}}
    - {name: n=600 blocks=1, generate: {n: 600, blocks: 1, beta: [0, 1]}}
    - {name: n=600, generate: {n: 600, blocks: [60, 220, 300], beta: [0, 0.5, 1]}}
full:
  options: {problem: qp, stopping-rule: gap-over-one, initial-point: first-vertex, time-limit: 36000}
  instances:
    - {name: n=100 blocks=1, generate: {n: 100, blocks: 1, beta: [0, 1]}}
    - {name: n=100, generate: {n: 100, blocks: [10, 36, 50], beta: [0, 0.5, 1]}}
    - {name: n=600 blocks=1, generate: {n: 600, blocks: 1, beta: [0, 1]}}
    - {name: n=600, generate: {n: 600, blocks: [60, 220, 300], beta: [0, 0.5, 1]}}
    - {name: n=3600 blocks=1, generate: {n: 3600, blocks: 1, beta: [0, 1]}}
    - {name: n=3600, generate: {n: 3600, blocks: [360, 1324, 1800], beta: [0, 0.5, 1]}}
