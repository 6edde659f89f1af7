# Snakemake applies this profile by itself. With it, the same command resumes a killed run:
# unfinished jobs start again, and the Snakefile holds a lock that ends with its process.
rerun-incomplete: true
nolock: true
# The default scheduler solves an integer program whenever a job ends.
scheduler: greedy
# Show progress and errors, but not each job's long list of source files.
quiet: [rules, host]
