"""The largest inputs that are accepted. Each is far above real use."""

MAX_CARS_A_DAY = 2_000
MAX_TRUCKS = 100
MAX_REPLAY_ROWS = 100_000
MAX_FILE_MB = 20
MAX_UNPACKED_MB = 200
MAX_DOLLARS = 1_000_000
