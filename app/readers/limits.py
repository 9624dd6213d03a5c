"""The sizes that bound a reader's memory and time. docs/reference/input.md states them to users."""

MIB = 1 << 20

CHUNK_BYTES = MIB
# A value up to this size is decoded in one call; a larger one is taken apart as it streams by.
WINDOW_BYTES = 4 * MIB
MAX_ITEM_BYTES = 64 * MIB
MAX_DEFINITION_BYTES = 16 * MIB

# How much of a file's start decides its format, its delimiter and its header.
SAMPLE_BYTES = 64 * 1024
SAMPLE_ROWS = 50

# Repetitive JSON shrinks about 100 times, and a file of one repeated byte about 1,000 times.
MAX_EXPANSION = 500
FREE_EXPANSION_BYTES = 256 * MIB
MAX_ARCHIVE_DEPTH = 3
MAX_WRAPPER_DEPTH = 8
