# A small sweep for trying the workflow. It has the data for some of Figures 2-15 only.
steppers: [backward-euler, trapezoid]
nodes: [10, 20, 50]
samples: [1000, 10000]
paper_examples: [cubic, sine]
