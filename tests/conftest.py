import os

from hypothesis import settings

# Snakemake asks SLURM's clients for their settings as it starts. Without a config they would
# search the network for one.
os.environ.setdefault("SLURM_CONF", os.devnull)

# Property tests are seeded and quick. The first call of a compiled kernel outlasts any deadline.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
