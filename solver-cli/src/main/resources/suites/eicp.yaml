description: "Simplex paper, Table 2 and Figure 3: eigenvalue complementarity."
methods: [fw, as-fw, afw, as-afw, pg, as-pg, auto]
quick:
  options: {tol: 0, abs-tol: 1e-4, initial-point: random, max-iterations: 1000000000, time-limit: 3}
  seeds: [1, 2, 3]
  instances:
    - {problem: eicp, generate: {n: 2048}}
full:
  options: {tol: 0, abs-tol: 1e-4, initial-point: random, max-iterations: 1000000000, time-limit: 3600}
  seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  instances:
    - {problem: eicp, generate: {n: 32768}}
