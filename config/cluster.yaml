# A sweep that is worth a cluster: every example at 19 orders, up to the largest N and n allowed.
# docs/cluster.md estimates its cost.
alphas: [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
nodes: [5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 130, 160, 200, 250, 320, 400, 500, 640, 800, 1000]
samples: [1000, 10000, 100000, 1000000, 10000000]
