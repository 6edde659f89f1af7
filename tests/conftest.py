from hypothesis import settings

# Property tests are seeded and quick. The first call of a compiled kernel outlasts any deadline.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")
