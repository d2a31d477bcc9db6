description: "Simplex paper, Table 1 and Figures 1 and 2: smallest enclosing balls."
reference: as-afw
methods: [fw, as-fw, afw, as-afw, pg, as-pg, p2gp, auto]
quick:
  options: {tol: 0, abs-tol: 1e-6, initial-point: first-vertex, max-iterations: 1000000000, time-limit: 2}
  seeds: [1, 2]
  instances:
    - {problem: ball, generate: {n: 4096, m: [10, 100, 1000]}}
full:
  options: {tol: 0, abs-tol: 1e-6, initial-point: first-vertex, max-iterations: 1000000000, time-limit: 3600}
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  instances:
    - {problem: ball, generate: {n: 32768, m: [10, 100, 1000]}}
