description: "Gradient projection paper, which has no experiments: its method beside the others on one simplex."
methods: [gp-cg, p2gp, pg, afw, ipm, auto]
quick:
  options: {time-limit: 3}
  instances:
    - {problem: qp, generate: {n: [100, 600], blocks: 1, beta: [0, 1]}}
full:
  options: {time-limit: 3600}
  instances:
    - {problem: qp, generate: {n: [100, 600, 3600], blocks: 1, beta: [0, 1]}}
